using MathNet.Numerics.Statistics;
using static EllipseFit.Sensing.PhotonTransfer.CameraProblemKind;

namespace EllipseFit.Sensing.PhotonTransfer;

/// <summary>
/// Looks for variance that is not the sensor's. A departure counts only if it is both beyond chance and large enough to
/// matter, since on a large sensor every trifle is beyond chance.
/// </summary>
internal static class SceneChecks
{
    private const double HarmfulShare = 0.03;
    private const double HarmfulFlickerShare = 0.002;
    private const double HarmfulBend = 0.05;
    private const int SmallestGroup = 12;
    private const int LevelGroups = 8;

    /// <summary>The standard deviation of the frames' brightness in grey values, or null if it is steady.</summary>
    public static double? MeasureFlicker(PixelSeries light, double? offset)
    {
        int[] pixels = [.. Enumerable.Range(0, light.Length).Where(i => double.IsFinite(light.Variance(i)))];
        double variance = pixels.Select(light.Variance).Mean();
        double byChance = variance / pixels.Length;

        // Flicker goes with each pixel's signal, so bright pixels have more of it than the frame's mean has.
        double black = offset ?? pixels.Select(light.Mean).Percentile(1);
        double contrast = pixels.Select(i => light.Mean(i) - black).RootMeanSquare() / pixels.Select(i => light.Mean(i) - black).Mean();
        double excess = light.FrameVariance - byChance;
        bool isReal = light.FrameVariance > byChance * SampleVariance.Quantile(Math.Sqrt(2.0 / (light.Count - 1)), SampleVariance.Significant);
        return isReal && !(excess * contrast * contrast < HarmfulFlickerShare * variance) ? Math.Sqrt(excess) : null;
    }

    /// <summary>Movement makes neighbours vary together, and adds variance where the scene is steep.</summary>
    public static CameraProblem? FindMovement(PixelSeries light, TransferPoint[] points, TransferLine line, CancellationToken cancellation)
    {
        CameraProblem? problem = null;
        double steepness = 0;
        for (TransferPoint[] steep = points; steep.Length >= SmallestGroup && problem is null; steep = Steeper(steep, steepness))
        {
            cancellation.ThrowIfCancellationRequested();
            RunningStatistics correlation = new(steep.Select(point => light.NeighbourCorrelation(point.Pixel)).Where(double.IsFinite));
            if (correlation.Mean > Math.Max(HarmfulShare, SampleVariance.Significant / Math.Sqrt(correlation.Count * (double)light.DegreesOfFreedom)))
            {
                problem = CameraProblem.Of(Moved, $"The scene moved, or the frames were smoothed, compressed or demosaiced: the noise of neighbouring pixels has a correlation of {correlation.Mean:F2}.");
            }
            else if (steepness > 0 && Departure(steep, line, HarmfulShare) is > 0 and double excess)
            {
                problem = CameraProblem.Of(Moved, $"The scene moved: pixels on its edges vary {100 * excess:F0}% more than their brightness explains.");
            }

            steepness = Math.Max(0.25, 4 * steepness);
        }

        int wild = points.Count(point => point.Variance > line.Ceiling(point));
        return problem ?? (wild > Math.Max(SmallestGroup, HarmfulShare * points.Length)
            ? CameraProblem.Of(Moved, $"Something in the scene moved or blinked: {wild} pixels vary far more than their brightness explains.")
            : null);
    }

    /// <param name="points">Sorted by level.</param>
    public static CameraProblem? FindBend(TransferPoint[] points, TransferLine line)
    {
        // Even steps of level find a bend among a few bright pixels, and even counts one in a crowd of dim ones.
        (double lowest, double range) = (points[0].Level, points[^1].Level - points[0].Level);
        IEnumerable<TransferPoint[]> groups = points
            .GroupBy(point => (int)(LevelGroups * 0.999 * (point.Level - lowest) / range), (_, group) => group.ToArray())
            .Concat(points.Chunk(points.Length / LevelGroups + 1));

        // A cosmic ray raises a pixel's mean too, so such pixels gather in groups of their own.
        double worst = groups.Select(group => Departure(Array.FindAll(group, point => point.Variance <= line.Ceiling(point)), line, HarmfulBend)).MaxBy(Math.Abs);
        return worst == 0 ? null : CameraProblem.Of(
            NonLinear,
            $"The variance does not rise in a straight line with brightness: it is {100 * Math.Abs(worst):F0}% off in places. The camera may apply a tone curve, the scene may have moved, or the dark frames may have other settings.");
    }

    private static TransferPoint[] Steeper(TransferPoint[] points, double steepness) =>
        Array.FindAll(points, point => point.Gradient > steepness * point.Typical);

    /// <summary>The share by which a group's variance lies off the line, or 0 if that is harmless or could be chance.</summary>
    private static double Departure(TransferPoint[] group, TransferLine line, double harmful)
    {
        RunningStatistics shares = new();
        double predicted = 0;
        foreach (TransferPoint point in group.Where(point => !line.IsStuck(point)))
        {
            // A wild pixel counts, but as no more than a noisy one.
            double expected = line.Expected(point);
            shares.Push((line.Residual(point) - Math.Max(0, point.Variance - line.Ceiling(point))) / expected);
            predicted += line.ResidualVariance(point) / (expected * expected);
        }

        // Pixels may differ somewhat in their noise, but a wide scatter must not excuse itself.
        double spread = Math.Sqrt(Math.Clamp(shares.Variance * shares.Count, predicted, 6 * predicted)) / shares.Count;
        bool isChance = 1 + shares.Mean <= SampleVariance.Quantile(spread, SampleVariance.Significant) && shares.Mean >= -SampleVariance.Significant * spread;
        return shares.Count >= SmallestGroup && !isChance && Math.Abs(shares.Mean) > harmful ? shares.Mean : 0;
    }
}
