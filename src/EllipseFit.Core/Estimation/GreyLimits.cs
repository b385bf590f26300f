using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Optics.Vectorized;

namespace EllipseFit.Estimation;

/// <summary>What a frame's own values say about its sensor: their range, their step, and whether they pile up at an end.</summary>
/// <param name="Step">The least difference between neighbouring pixels; 0 where all are equal.</param>
/// <param name="IsNoisy">Whether values below the highest go up and down from pixel to pixel, as in no drawing.</param>
internal readonly record struct GreyLimits(double Lowest, double Highest, double Step, bool PilesLow, bool PilesHigh, bool IsNoisy)
{
    /// <summary>Values that are not finite are passed over.</summary>
    [MethodImpl(Lanes.Hot)]
    public static GreyLimits Survey(ReadOnlySpan<double> pixels, int stride, int width, int height)
    {
        int lanes = Vector<double>.Count;
        Vector<double> infinity = new(double.PositiveInfinity);
        (Vector<double> low, Vector<double> high, Vector<double> least) = (infinity, -infinity, infinity);
        Span<double> padded = stackalloc double[lanes];
        for (int y = 0; y < height; y++)
        {
            ReadOnlySpan<double> row = pixels.Slice(y * stride, width);
            ReadOnlySpan<double> below = y + 1 < height ? pixels.Slice((y + 1) * stride, width) : row;
            for (int x = 0; x < width; x += lanes)
            {
                Vector<double> value = Load(row, x, padded);
                Vector<double> across = Vector.Abs(value - Load(row, x + 1, padded));
                Vector<double> down = Vector.Abs(value - Load(below, x, padded));
                Vector<long> finite = Vector.LessThan(Vector.Abs(value), infinity);
                low = Vector.ConditionalSelect(finite & Vector.LessThan(value, low), value, low);
                high = Vector.ConditionalSelect(finite & Vector.GreaterThan(value, high), value, high);
                across = Vector.ConditionalSelect(Vector.GreaterThan(across, Vector<double>.Zero), across, infinity);
                down = Vector.ConditionalSelect(Vector.GreaterThan(down, Vector<double>.Zero) & Vector.LessThan(down, across), down, across);
                least = Vector.ConditionalSelect(Vector.LessThan(down, least), down, least);
            }
        }

        (double lowest, double highest, double step) = (low[0], high[0], least[0]);
        for (int lane = 1; lane < lanes; lane++)
        {
            (lowest, highest, step) = (Math.Min(lowest, low[lane]), Math.Max(highest, high[lane]), Math.Min(step, least[lane]));
        }

        return highest > lowest ? CountEnds(pixels, stride, width, height, new(lowest, highest, double.IsFinite(step) ? step : 0, false, false, false)) : default;
    }

    [MethodImpl(Lanes.Hot)]
    private static GreyLimits CountEnds(ReadOnlySpan<double> pixels, int stride, int width, int height, GreyLimits limits)
    {
        int lanes = Vector<double>.Count;
        (Vector<double> low, Vector<double> high) = (new(limits.Lowest), new(limits.Highest));
        (Vector<double> nearLow, Vector<double> nearHigh) = (new(limits.Lowest + 2.5 * limits.Step), new(limits.Highest - 2.5 * limits.Step));
        Vector<long> atLow = default, atHigh = default, byLow = default, byHigh = default, pairs = default, turns = default;
        Vector<double> visible = new(-1e-10 * Math.Pow(limits.Highest - limits.Lowest, 2));
        Span<double> padded = stackalloc double[lanes];
        for (int y = 0; y < height; y++)
        {
            ReadOnlySpan<double> row = pixels.Slice(y * stride, width);
            for (int x = 0; x < width; x += lanes)
            {
                // A comparison gives −1 where it holds.
                Vector<double> value = Load(row, x, padded);
                Vector<long> belowHigh = Vector.LessThan(value, high);
                atLow -= Vector.Equals(value, low);
                atHigh -= Vector.Equals(value, high);
                byLow -= Vector.LessThan(value, nearLow) & Vector.GreaterThan(value, low);
                byHigh -= Vector.GreaterThan(value, nearHigh) & belowHigh;
                pairs -= belowHigh;
                Vector<double> next = Load(row, x + 1, padded);
                turns -= Vector.LessThan((next - value) * (Load(row, x + 2, padded) - next), visible);
            }
        }

        // Noise thins out towards its ends, so more pixels at an end than on the next two steps means clipping or a plateau.
        return limits with
        {
            PilesLow = Vector.Sum(atLow) > Vector.Sum(byLow) + 3,
            PilesHigh = Vector.Sum(atHigh) > Vector.Sum(byHigh) + 3,
            IsNoisy = Vector.Sum(turns) > 0.1 * Vector.Sum(pairs),
        };
    }

    /// <summary>A vector of a row, with NaN past its end.</summary>
    [MethodImpl(Lanes.Inline)]
    private static Vector<double> Load(ReadOnlySpan<double> row, int start, Span<double> padded)
    {
        if (start + Vector<double>.Count <= row.Length)
        {
            return Vector.LoadUnsafe(in row[start]);
        }

        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            padded[lane] = start + lane < row.Length ? row[start + lane] : double.NaN;
        }

        return new(padded);
    }
}
