using System.Runtime.CompilerServices;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>Divides a flooded region among the hills of a relief.</summary>
internal static class Watershed
{
    // A hill must rise by this share of its height above the pass that joins it to a higher one.
    private const float LeastRise = 0.06f;

    /// <summary>A label for each flooded pixel: the index of its hill's peak.</summary>
    /// <param name="needsNecks">Whether hills stay apart only across a waist or a dip.</param>
    [MethodImpl(Lanes.Hot)]
    public static Span<int> Label(in Flood flood, in WatershedHeights relief, ReadOnlySpan<float> heights, bool needsNecks)
    {
        Span<int> order = Descending(heights), hills = Arena.Current.RentSpan<int>(heights.Length + 1);
        Span<int> around = stackalloc int[8];

        // The last place stands for every pixel outside the flood.
        hills.Fill(-1);
        foreach (int pixel in order)
        {
            flood.GetNeighbors(pixel, around);
            (int common, int any) = (-1, 0);
            foreach (int other in around)
            {
                (common, any) = (common & hills[other], any | (hills[other] & ~(hills[other] >> 31)));
            }

            // Most pixels touch one hill only, and then have the same bits in all their neighbours' labels.
            if (common == any)
            {
                hills[pixel] = Root(hills, common);
                continue;
            }

            (int hill, int steepest) = (-1, -1);
            foreach (int other in around)
            {
                if (hills[other] < 0)
                {
                    continue;
                }

                int its = hills[other] == hill ? hill : Root(hills, other);
                if (its != hill && hill >= 0)
                {
                    (int high, int low) = heights[hill] >= heights[its] ? (hill, its) : (its, hill);
                    bool isApart = heights[low] - heights[pixel] > LeastRise * Math.Max(heights[low], 0.5f * heights[order[0]]) + 0.15f
                        && (!needsNecks || relief.IsNeck(pixel, low, high));
                    (hills[low], hill, its) = isApart ? (low, hill, its) : (high, high, high);
                }

                (hill, steepest) = steepest < 0 || heights[other] > heights[steepest] ? (its, other) : (hill, steepest);
            }

            hills[pixel] = hill < 0 ? pixel : hill;
        }

        for (int i = 0; i < heights.Length; i++)
        {
            hills[i] = Root(hills, i);
        }

        return hills[..^1];
    }

    /// <summary>The pixels from the highest down, by counting them into steps far finer than any rise that matters.</summary>
    [MethodImpl(Lanes.Hot)]
    private static Span<int> Descending(ReadOnlySpan<float> heights)
    {
        const int Steps = 256;
        (float low, float high) = (heights[0], heights[0]);
        foreach (float height in heights)
        {
            (low, high) = (height < low ? height : low, height > high ? height : high);
        }

        float scale = (Steps - 1) / (high - low + 1e-6f);
        Span<int> starts = stackalloc int[Steps + 1];
        Span<int> order = Arena.Current.RentSpan<int>(heights.Length);
        foreach (float height in heights)
        {
            starts[(int)((high - height) * scale) + 1]++;
        }

        for (int step = 1; step < Steps; step++)
        {
            starts[step] += starts[step - 1];
        }

        for (int i = 0; i < heights.Length; i++)
        {
            order[starts[(int)((high - heights[i]) * scale)]++] = i;
        }

        return order;
    }

    [MethodImpl(Lanes.Inline)]
    private static int Root(Span<int> parents, int item)
    {
        while (parents[item] != item)
        {
            item = parents[item] = parents[parents[item]];
        }

        return item;
    }
}
