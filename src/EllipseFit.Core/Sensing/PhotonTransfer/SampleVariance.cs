using MathNet.Numerics.Statistics;

namespace EllipseFit.Sensing.PhotonTransfer;

/// <summary>How variances that were measured from a few frames scatter.</summary>
internal static class SampleVariance
{
    /// <summary>In standard deviations. Chance goes this far about once in three million tries.</summary>
    public const double Significant = 5;

    /// <summary>In squared steps. From here up, rounding adds step²/12 whatever the mean is.</summary>
    public const double Resolved = 1.0 / 3;

    private const double UpperQuartile = 0.6745;
    private const double MedianDeviationToSigma = 1.4826;

    /// <summary>The ratio to the true variance that lies z standard deviations up (Wilson and Hilferty).</summary>
    /// <param name="spread">The ratio's standard deviation, √(2 / degrees of freedom).</param>
    public static double Quantile(double spread, double z) => Math.Pow(Math.Max(0, 1 - spread * spread / 9 + z * spread / 3), 3);

    /// <summary>A variance that a pixel like these exceeds only if it is hot, blinks or was hit by a cosmic ray.</summary>
    /// <param name="tolerance">How many times noisier than the others a sound pixel may be.</param>
    public static double OutlierLimit(IEnumerable<double> variances, int degreesOfFreedom, double step, double tolerance)
    {
        double spread = Math.Sqrt(2.0 / degreesOfFreedom);
        double typical = Math.Max(variances.UpperQuartile() / Quantile(spread, UpperQuartile), Resolved * step * step);
        return tolerance * typical * Quantile(spread, Significant);
    }

    /// <summary>The standard deviation of normal deviations, unmoved by a minority of wild ones.</summary>
    public static double RobustSigma(IEnumerable<double> deviations) => MedianDeviationToSigma * deviations.Select(Math.Abs).Median();
}
