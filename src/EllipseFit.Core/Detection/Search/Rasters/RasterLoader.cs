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
        (PixelRegion area, int bin) = (raster.Area, raster.Bin);
        Span<double> picked = stackalloc double[Lanes.Width];
        Floats sums = Floats.Zero;
        for (int y = from; y < to; y++)
        {
            (int upper, int lower) = (area.Y + Math.Min(y * bin + (bin - 1) / 2, area.Height - 1), area.Y + Math.Min(y * bin + bin / 2, area.Height - 1));
            float* row = raster.Row(y);
            for (int x = 0; x < raster.Width; x += Lanes.Width)
            {
                bool isWhole = bin == 1 && x + Lanes.Width <= area.Width;
                for (int lane = 0; !isWhole && lane < Lanes.Width; lane++)
                {
                    int left = (x + lane) * bin;
                    picked[lane] = (observation.StoredAt(area.X + Math.Min(left + (bin - 1) / 2, area.Width - 1), upper)
                        + observation.StoredAt(area.X + Math.Min(left + bin / 2, area.Width - 1), lower)) / 2;
                }

                Floats value = isWhole ? observation.Read(area.X + x, upper, scale) : observation.Read(picked, scale);
                Vector.Store(value, row + x);
                sums += value;
            }
        }

        return float.IsFinite(Vector.Sum(sums));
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
