using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>Makes a raster of a frame's own values, with something harmless where pixels are left out.</summary>
internal static unsafe class RasterLoader
{
    private const int WidestBridge = 3;

    /// <param name="bin">Above 1, only the middle of each block of this size is read.</param>
    public static Raster Load(Arena arena, Observation observation, PixelRegion area, WorkingScale scale, int bin, out bool hasGaps)
    {
        Raster raster = new(arena, area, bin, 0, 1);
        return Finish(raster, hasGaps = !Read(raster, observation, scale, 0, raster.Height));
    }

    /// <summary>Every pixel, on several threads.</summary>
    public static Raster Load(Arena arena, Observation observation, PixelRegion area, WorkingScale scale, Workers workers, Loan? loan, out bool hasGaps)
    {
        (Raster raster, int bandsWithGaps) = (new(arena, area, 1, 0, 1, loan), 0);
        workers.ForBands(raster.Height, Raster.BandHeight, (from, to) => Interlocked.Add(ref bandsWithGaps, Read(raster, observation, scale, from, to) ? 0 : 1));
        return Finish(raster, hasGaps = bandsWithGaps > 0);
    }

    /// <summary>Fills some rows. False where they have gaps.</summary>
    [MethodImpl(Lanes.Hot)]
    private static bool Read(in Raster raster, Observation observation, WorkingScale scale, int from, int to)
    {
        (PixelRegion area, int bin, int width, PixelReader reader) = (raster.Area, raster.Bin, raster.Width, observation.ReaderFor(scale));
        Span<double> picked = stackalloc double[Lanes.Width];
        Floats sums = Floats.Zero;
        for (int y = from; y < to; y++)
        {
            float* row = raster.Row(y);
            int x = 0;
            for (; bin == 1 && x + Lanes.Width <= width; x += Lanes.Width)
            {
                Floats value = reader.At(area.X + x, area.Y + y);
                Vector.Store(value, row + x);
                sums += value;
            }

            for (; x < width; x += Lanes.Width)
            {
                Pick(observation, area, bin, x, y, picked);
                Floats value = reader.Of(new(picked), new(picked[Vector<double>.Count..]));
                Vector.Store(value, row + x);
                sums += value;
            }
        }

        return float.IsFinite(Vector.Sum(sums));
    }

    /// <summary>The middles of some blocks of a row, or of the last one past its end. An even block gives two of its four.</summary>
    [MethodImpl(Lanes.Hot)]
    private static void Pick(Observation observation, PixelRegion area, int bin, int first, int row, Span<double> picked)
    {
        (int before, int after) = ((bin - 1) / 2, bin / 2);
        (int upper, int lower) = (Math.Min(area.Y + row * bin + before, area.Bottom - 1), Math.Min(area.Y + row * bin + after, area.Bottom - 1));
        for (int i = 0, left = area.X + first * bin; i < picked.Length; i++, left += bin)
        {
            double value = observation.StoredAt(Math.Min(left + before, area.Right - 1), upper);
            picked[i] = before == after ? value : (value + observation.StoredAt(Math.Min(left + after, area.Right - 1), lower)) / 2;
        }
    }

    private static Raster Finish(in Raster raster, bool hasGaps)
    {
        if (hasGaps)
        {
            FillGaps(raster);
        }

        return raster.Pad();
    }

    /// <summary>Short gaps are bridged along their row. Longer ones get the median, so that nothing streaks across them.</summary>
    private static void FillGaps(in Raster raster)
    {
        List<float> known = [];
        for (int i = 0, count = raster.Width * raster.Height; i < count; i += (count >> 12) | 1)
        {
            float value = raster.Row(i / raster.Width)[i % raster.Width];
            known.AddRange(float.IsFinite(value) ? [value] : []);
        }

        known.Sort();
        float median = known.Count > 0 ? known[known.Count / 2] : 0.5f;
        for (int y = 0; y < raster.Height; y++)
        {
            Span<float> row = new(raster.Row(y), raster.Width);
            for (int x = 0, last = -1; x <= row.Length; x++)
            {
                if (x == row.Length || float.IsFinite(row[x]))
                {
                    bool isBridged = last >= 0 && x < row.Length && x - last <= WidestBridge + 1;
                    for (int gap = last + 1; gap < x; gap++)
                    {
                        row[gap] = isBridged ? float.Lerp(row[last], row[x], (float)(gap - last) / (x - last)) : median;
                    }

                    last = x;
                }
            }
        }
    }
}
