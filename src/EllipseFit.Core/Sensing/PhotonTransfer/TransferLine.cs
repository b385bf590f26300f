namespace EllipseFit.Sensing.PhotonTransfer;

/// <summary>
/// The line variance = intercept + slope · signal, whose slope is 1 / gain. Each pixel's level is the instrument for its
/// noisy signal, and the errors are sandwich estimates, so neither assumes that all pixels are alike.
/// </summary>
internal sealed class TransferLine
{
    private const int Passes = 4;

    // How many times the line's variance a sound pixel may have, beyond chance.
    private const double Tolerance = 2.5;

    private readonly int _degreesOfFreedom;
    private readonly DarkLevel? _anchor;
    private bool _isFitted;

    /// <param name="anchor">Dark frames through which the line must pass, or null.</param>
    public TransferLine(TransferPoint[] points, int degreesOfFreedom, DarkLevel? anchor, CancellationToken cancellation)
    {
        (_degreesOfFreedom, _anchor) = (degreesOfFreedom, anchor);
        for (int pass = 0; pass < Passes; pass++)
        {
            cancellation.ThrowIfCancellationRequested();
            Refit(points);
        }
    }

    public double Slope { get; private set; }

    public double SlopeError { get; private set; }

    /// <summary>0 for an anchored line, whose points have their dark variance taken off.</summary>
    public double Intercept { get; private set; }

    public double InterceptError { get; private set; }

    /// <summary>The variance at a point's level. It stays near the data even where a line does not suit them.</summary>
    public double Expected(TransferPoint point) => _isFitted
        ? Math.Max(Intercept + (_anchor?.Variance ?? 0) + Slope * point.Level, point.Typical / 4)
        : point.Typical;

    public double Residual(TransferPoint point) => point.Variance - point.DarkVariance - Intercept - Slope * point.Signal;

    /// <summary>The variance of a residual: that of two sample variances, and the extra from the Poisson law's tails.</summary>
    public double ResidualVariance(TransferPoint point)
    {
        double expected = Expected(point);
        double dark = _anchor is null ? 0 : 2 * _anchor.Variance * _anchor.Variance / _anchor.Series.DegreesOfFreedom;
        return (2 * expected * expected + Math.Min(Slope * Slope, expected) * expected) / _degreesOfFreedom + dark;
    }

    /// <summary>The highest variance that chance gives a sound pixel.</summary>
    public double Ceiling(TransferPoint point) =>
        Tolerance * Math.Max(Expected(point), point.DarkVariance) * SampleVariance.Quantile(Math.Sqrt(2.0 / _degreesOfFreedom), SampleVariance.Significant);

    /// <summary>A pixel that is far quieter than chance allows is stuck.</summary>
    public bool IsStuck(TransferPoint point) =>
        point.Variance < Expected(point) / (10 * Tolerance) * SampleVariance.Quantile(Math.Sqrt(2.0 / _degreesOfFreedom), -SampleVariance.Significant);

    private void Refit(TransferPoint[] points)
    {
        double[] weights = Array.ConvertAll(points, point => point.Variance > Ceiling(point) || IsStuck(point) ? 0 : 1 / ResidualVariance(point));
        double total = Sum((_, weight) => weight);

        // A free line passes through the weighted means, and an anchored one through the origin.
        double Centre(Func<TransferPoint, double> part) => _anchor is null ? Sum((point, weight) => weight * part(point)) / total : 0;
        (double level, double signal, double variance) = (Centre(point => point.Level), Centre(point => point.Signal), Centre(point => point.Variance));
        double leverage = Sum((point, weight) => weight * (point.Level - level) * (point.Signal - signal));
        Slope = Sum((point, weight) => weight * (point.Level - level) * (point.Variance - point.DarkVariance - variance)) / leverage;
        Intercept = variance - Slope * signal;
        SlopeError = Math.Sqrt(Sum((point, weight) => Square(weight * (point.Level - level) / leverage * Residual(point))));
        InterceptError = Math.Sqrt(Sum((point, weight) => Square(weight * (1 / total - signal * (point.Level - level) / leverage) * Residual(point))));
        _isFitted = true;

        double Sum(Func<TransferPoint, double, double> term)
        {
            double sum = 0;
            for (int i = 0; i < points.Length; i++)
            {
                sum += term(points[i], weights[i]);
            }

            return sum;
        }
    }

    private static double Square(double value) => value * value;
}
