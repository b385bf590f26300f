using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Spots;

/// <summary>What a spot's errors must allow for, besides the noise of its pixels.</summary>
internal static class SpotErrors
{
    private const int Size = SpotMeasurement.Size;

    // For each share of misfit. Airy's and Moffat's patterns hold up to four times that share more light than their best
    // Gaussian, whose radius depends on the window by about a third of it.
    private const double FluxByMisfit = 2.2, SizeByMisfit = 0.2;

    // In radii, for each share of skew: about how far a comet's best Gaussian lies from its centroid.
    private const double CenterBySkew = 0.4;

    // The share of a crowd's overlapping wings that may be sky. As a share of the peak, it moves the radius as much, and the flux thrice.
    private const double SkyByPedestal = 0.1;

    // A camera's own contrast changes a spot's radius by about this share, once the declared tone curve is undone.
    private const double SizeByTone = 0.05;

    public static double MisfitOf(SpotSurvey survey) => Math.Max(survey.Misfit, double.Hypot(survey.Tails, survey.Lobes));

    /// <param name="commonMisfit">That of the frame's optics.</param>
    public static SpotMeasurement Widen(SpotMeasurement fit, PhotonNoise photons, double commonMisfit, FitSetup setup)
    {
        // A variance that was learnt from few pixels makes the errors those of Student's distribution.
        (Outline outline, double flux) = fit.Spot;
        double doubt = photons.Error * Math.Abs(fit.Spot.Peak) / 2 / fit.Noise.At((float)fit.Spot.Peak / 2);
        double[] covariance = Array.ConvertAll(fit.Covariance, value => value * (1 + 1.5 * Math.Min(doubt * doubt, 2)));
        double misfit = MisfitOf(fit.Survey), tone = setup.Flags.HasFlag(FitFlags.NonLinear) ? SizeByTone : 0;
        double size = double.Hypot(SizeByMisfit * misfit, tone), center = CenterBySkew * fit.Survey.Skew;
        Add(covariance, [0, 0, size * outline.Sxx, size * outline.Sxy, size * outline.Syy, 0, 0]);
        Add(covariance, [center * outline.Sxx, center * outline.Sxy, 0, 0, 0, 0, 0]);
        Add(covariance, [center * outline.Sxy, center * outline.Syy, 0, 0, 0, 0, 0]);
        Add(covariance, [0, 0, 0, 0, 0, flux * double.Hypot(FluxByMisfit * Math.Max(misfit, commonMisfit), 2 * tone), 0]);

        // Where no sky shows between the spots, it trades against all their widths at once, which no one group's fit can see.
        double hidden = SkyByPedestal * Math.Min(fit.Pedestal / Math.Abs(fit.Spot.Peak), 0.3);
        Add(covariance, [0, 0, hidden * outline.Sxx, hidden * outline.Sxy, hidden * outline.Syy, 3 * hidden * flux, -hidden * fit.Spot.Peak]);

        // The wings that a Gaussian lacks raise the fitted sky.
        Add(covariance, [0, 0, 0, 0, 0, 0, 0.1 * misfit * fit.Spot.Peak]);
        return fit with { Covariance = covariance };
    }

    public static double[] OfOutline(SpotMeasurement fit) => [.. Enumerable.Range(0, Outline.Size * Outline.Size).Select(i => fit.Covariance[i / Outline.Size * Size + i % Outline.Size])];

    /// <summary>Of the sky's level plus the peak.</summary>
    public static double OfTop(SpotMeasurement fit) => Math.Sqrt(FlatMatrix.Variance(TopGradient(fit.Spot), fit.Covariance));

    public static double[] TopGradient(Spot spot) => spot.Peak / spot.Outline.Determinant is var scale
        ? [0, 0, -scale * spot.Outline.Syy, 2 * scale * spot.Outline.Sxy, -scale * spot.Outline.Sxx, spot.Peak / spot.Flux, 1]
        : [];

    /// <summary>Adds one source of error, which moves the numbers together by these amounts.</summary>
    public static void Add(double[] covariance, ReadOnlySpan<double> shift, double weight = 1)
    {
        for (int i = 0; i < Size; i++)
        {
            FlatMatrix.AddScaled(covariance.AsSpan(i * Size, Size), shift, weight * shift[i]);
        }
    }
}
