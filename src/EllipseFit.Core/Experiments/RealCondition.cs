using EllipseFit.Geometry;
using EllipseFit.Sensing;

namespace EllipseFit.Experiments;

/// <summary>Real frames, binned and cut to fewer bits as a camera would do it. Lengths are binned pixels, from the region's corner.</summary>
internal sealed class RealCondition : ExperimentCondition
{
    public const string ExperimentName = "RealFrames";

    private const int FewestPixels = 4;

    private readonly StillFrames still;
    private readonly int binning;
    private readonly Levels levels;

    private RealCondition(StillFrames still, int binning, int bits, Levels levels)
        : base(ExperimentName, $"{binning}x{binning} binning, {bits} bit{(bits == 1 ? "" : "s")}", Bin(still.Reference, still.Region, binning)) =>
        (this.still, this.binning, this.levels) = (still, binning, levels);

    /// <summary>Each binning at each depth. Throws an <see cref="ArgumentException"/> where the frames do not allow that.</summary>
    public static RealCondition[] Of(StillFrames still, IReadOnlyList<int> binnings, IReadOnlyList<int> depths)
    {
        if (still.Frames.Count < 2)
        {
            throw new ArgumentException($"The experiment needs at least two frames of a still ellipse, not {still.Frames.Count}.");
        }

        if (2 * still.UsableCount < still.Frames.Count)
        {
            throw new ArgumentException(
                $"Only {still.UsableCount} of the {still.Frames.Count} frames have a usable fit, so there is no truth to score against. Give a region around one clear ellipse.");
        }

        if (Math.Min(still.Region.Width, still.Region.Height) / binnings.Max() < FewestPixels)
        {
            throw new ArgumentException(
                $"Binning {still.Region.Width}×{still.Region.Height} pixels by {binnings.Max()} leaves fewer than {FewestPixels} on a side.");
        }

        IEnumerable<double> values = still.Frames.SelectMany(frame => frame.Values.AsDoubles()).Where(double.IsFinite);
        (double lowest, double highest, bool isWhole) = (Math.Min(0, values.Min()), values.Max(), values.All(double.IsInteger));

        // The sensor's depth is the least that holds the values, so that 12 bits stored in 16 count as 12.
        double range = isWhole ? Math.Max(256, Math.Pow(2, Math.Ceiling(Math.Log2(highest - lowest + 1)))) : highest - lowest;
        return [.. depths.Distinct().SelectMany(bits => binnings.Distinct().Select(binning =>
            new RealCondition(still, binning, bits, new Levels(isWhole ? lowest - 0.5 : lowest, range / (1L << bits), (1L << bits) - 1))))];
    }

    /// <summary>Leftover rows and columns are dropped.</summary>
    public override EllipseImage CreateImage(int trial, CancellationToken cancellation)
    {
        EllipseImage frame = still.Frames[trial];
        (int width, int height) = (frame.Width / binning, frame.Height / binning);
        double[] sums = new double[width * height];
        for (int y = 0; y < height * binning; y++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int x = 0; x < width * binning; x++)
            {
                sums[y / binning * width + x / binning] += frame.Values[y * frame.Width + x];
            }
        }

        return new EllipseImage(width, height, Array.ConvertAll(sums, sum => levels.Store(sum / (binning * binning))))
        {
            Source = frame.Source,
            Frame = frame.Frame,
            Channel = frame.Channel,
            Storage = frame.Storage with { Lowest = levels.Store(double.NegativeInfinity), Highest = levels.Store(double.PositiveInfinity) },
        };
    }

    private static Ellipse Bin(Outline outline, PixelRegion region, int binning) =>
        outline.Translate(0.5 - region.X, 0.5 - region.Y).Stretch(1.0 / binning, 1.0 / binning).Translate(-0.5, -0.5).ToEllipse();

    /// <summary>Equal bins from a lowest value upwards.</summary>
    private sealed record Levels(double Lowest, double Step, long Last)
    {
        /// <summary>The level's number; below 8 bits its middle on an 8-bit scale, as in the paper's 5-bit frames.</summary>
        public double Store(double value)
        {
            double spacing = Math.Max(1, 256 / (Last + 1));
            return Math.Clamp(Math.Floor((value - Lowest) / Step), 0, Last) * spacing + Math.Floor(spacing / 2);
        }
    }
}
