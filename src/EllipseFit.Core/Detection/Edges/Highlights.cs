using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>A line made of spots of very unequal strength, as a powder's ring is, looks like a line only once they are cut down to one level.</summary>
internal static class Highlights
{
    // The share of the pixels that is cut down.
    private const double Cut = 0.02;

    // Over the median: how many times higher than the cut the brightest pixel must be, and the cut than the noise.
    private const double LeastExcess = 30, LeastAboveNoise = 8;

    private const int Samples = 1024;

    /// <summary>The frame without its highlights, in the thread's arena. Null where it has none, or little else.</summary>
    public static Pyramid? Remove(SearchInput input)
    {
        (Observation stored, PixelRegion area) = (input.Observation.Stored, input.Pyramid.Area);
        List<(double Value, double Noise)> samples = [];
        for (int i = 0; i < area.Count; i += (area.Count / Samples) | 1)
        {
            (int x, int y) = (area.X + i % area.Width, area.Y + i / area.Width);
            samples.Add((stored[x, y], input.Pyramid.NoiseAt(x, y) * input.Pyramid.Scale.Working.Unit));
        }

        double[] values = [.. samples.Select(sample => sample.Value).Where(double.IsFinite).DefaultIfEmpty().Order()];
        (double median, double cut) = (values[values.Length / 2], values[(int)((1 - Cut) * values.Length)]);
        if (!(input.Setup.Limits.Highest - median > LeastExcess * (cut - median) && cut - median > LeastAboveNoise * samples.Min(sample => sample.Noise)))
        {
            return null;
        }

        double[] pixels = new double[area.Count];
        for (int i = 0; i < pixels.Length; i++)
        {
            pixels[i] = Math.Min(stored[area.X + i % area.Width, area.Y + i / area.Width], cut);
        }

        return new(Arena.Current, new(pixels, area, input.Setup), area);
    }
}
