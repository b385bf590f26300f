using System.Runtime.InteropServices;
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
        (List<double> values, float quietest) = (new(2 * Samples), float.MaxValue);
        for (int i = 0; i < area.Count; i += (area.Count / Samples) | 1)
        {
            (int row, int column) = Math.DivRem(i, area.Width);
            quietest = Math.Min(quietest, input.Pyramid.NoiseNear(column, row));
            if (stored[area.X + column, area.Y + row] is var value && double.IsFinite(value))
            {
                values.Add(value);
            }
        }

        double Quantile(double share) => values.Count == 0 ? 0 : Quantiles.Select(CollectionsMarshal.AsSpan(values), (int)(share * values.Count));
        (double median, double cut) = (Quantile(0.5), Quantile(1 - Cut));
        if (!(input.Setup.Limits.Highest - median > LeastExcess * (cut - median) && cut - median > LeastAboveNoise * quietest * input.Pyramid.Scale.Working.Unit))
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
