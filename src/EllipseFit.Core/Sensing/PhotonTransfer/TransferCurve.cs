using MathNet.Numerics.Statistics;

namespace EllipseFit.Sensing.PhotonTransfer;

/// <summary>Picks the pixels whose variance can be taken at face value: not clipped, not near the full well, not lost in rounding.</summary>
internal static class TransferCurve
{
    // Clipping at this many standard deviations takes under 0.1% off the variance.
    private const double ClearOfLimit = 3.5;
    private const int MostGroups = 200;

    /// <summary>Sorted by level.</summary>
    public static TransferPoint[] Select(PixelSeries light, DarkLevel? dark, ValueCensus census, CancellationToken cancellation)
    {
        (double step, double floor, double ceiling) = (census.Step ?? 0, census.Floor ?? double.NegativeInfinity, census.Saturation ?? double.PositiveInfinity);
        double[] signals = new double[light.Length];
        for (int i = 0; i < signals.Length; i++)
        {
            signals[i] = dark is null ? light.Mean(i) : dark.IsSound[i] ? light.Mean(i) - dark.Series.Mean(i) : double.NaN;
        }

        TransferPoint[] points = Array.FindAll(Survey(light, dark, signals, cancellation), point => IsClear(point, point.Signal, point.Variance, 1));
        Array.Sort(Array.ConvertAll(points, point => point.Level), points);
        SetTypicalVariances(points, light.DegreesOfFreedom, step, cancellation);
        double fullWell = FindFullWell(points);
        return Array.FindAll(points, point => point.Level <= fullWell
            && point.Typical > SampleVariance.Resolved * step * step
            && IsClear(point, point.Level, point.Typical, ClearOfLimit));

        bool IsClear(TransferPoint point, double signal, double variance, double sigmas)
        {
            double grey = light.Mean(point.Pixel) - point.Signal + signal;
            return Math.Min(grey - floor, ceiling - grey) > sigmas * Math.Sqrt(variance);
        }
    }

    private static TransferPoint[] Survey(PixelSeries light, DarkLevel? dark, double[] signals, CancellationToken cancellation)
    {
        List<TransferPoint> points = new(signals.Length);
        for (int i = 0; i < signals.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (double.IsFinite(signals[i] + light.Variance(i)))
            {
                (int y, int x) = Math.DivRem(i, light.Width);
                (double left, double right) = (At(x - 1, y) ?? At(x + 1, y) ?? signals[i], At(x + 1, y) ?? At(x - 1, y) ?? signals[i]);
                (double above, double below) = (At(x, y - 1) ?? At(x, y + 1) ?? left, At(x, y + 1) ?? At(x, y - 1) ?? right);
                double gradient = ((right - left) * (right - left) + (below - above) * (below - above)) / 4;
                double darkVariance = dark is { IsAnchor: true } ? dark.Series.Variance(i) : 0;
                points.Add(new(i, signals[i], (left + right + above + below) / 4, light.Variance(i), darkVariance, gradient));
            }
        }

        // Neighbours tell a pixel's level to within its noise and fixed pattern, but not across an edge or in a fine texture.
        double roughness = SampleVariance.RobustSigma(points.Select(point => point.Level - point.Signal));
        double noise = Math.Sqrt(points.Select(point => point.Variance).Mean() / light.Count);
        bool isTexture = roughness > 5 * noise && roughness > points.Select(point => point.Signal).StandardDeviation() / 2;
        double reach = isTexture ? 0 : 4 * roughness;
        return [.. points.Select(point => point with { Level = Math.Clamp(point.Level, point.Signal - reach, point.Signal + reach) })];

        double? At(int x, int y) =>
            x >= 0 && x < light.Width && y >= 0 && y < light.Height && double.IsFinite(signals[y * light.Width + x]) ? signals[y * light.Width + x] : null;
    }

    private static void SetTypicalVariances(TransferPoint[] points, int degreesOfFreedom, double step, CancellationToken cancellation)
    {
        // A group's mean is good to about 5%.
        int groups = Math.Clamp(points.Length / Math.Max(32, 800 / degreesOfFreedom), 1, MostGroups);
        for (int group = 0; group < groups && points.Length > 0; group++)
        {
            cancellation.ThrowIfCancellationRequested();
            (int start, int end) = ((int)((long)group * points.Length / groups), (int)((group + 1L) * points.Length / groups));
            double[] variances = Array.ConvertAll(points[start..end], point => point.Variance);
            double limit = SampleVariance.OutlierLimit(variances, degreesOfFreedom, step, tolerance: 3);
            double typical = variances.Where(variance => variance <= limit).Mean();
            for (int i = start; i < end; i++)
            {
                points[i] = points[i] with { Typical = typical };
            }
        }
    }

    /// <summary>Where wells fill before the converter's range ends, the variance peaks and collapses. The line holds somewhat below that.</summary>
    private static double FindFullWell(TransferPoint[] points)
    {
        if (points.Length == 0)
        {
            return double.PositiveInfinity;
        }

        TransferPoint peak = points.MaxBy(point => point.Typical);
        (double lowest, TransferPoint last) = (points[0].Level, points[^1]);
        bool collapses = last.Typical < peak.Typical / 2 && peak.Level - lowest > 0.6 * (last.Level - lowest);
        return collapses ? lowest + 0.9 * (peak.Level - lowest) : double.PositiveInfinity;
    }
}
