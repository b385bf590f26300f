using System.Runtime.CompilerServices;
using EllipseFit.Optics.Vectorized;

namespace EllipseFit.Detection.Search;

/// <summary>Divides a flooded region among the hills of a relief.</summary>
internal static class Watershed
{
    // A hill must rise by this share of its height above the pass that joins it to a higher one.
    private const float LeastRise = 0.06f;

    /// <summary>A label for each flooded pixel: the index of its hill's peak.</summary>
    /// <param name="needsNecks">Whether hills stay apart only across a waist or a dip.</param>
    [MethodImpl(Lanes.Hot)]
    public static Span<int> Label(in Flood flood, in Relief relief, ReadOnlySpan<float> heights, bool needsNecks)
    {
        (Arena arena, int count) = (Arena.Current, heights.Length);
        Span<float> keys = arena.RentSpan<float>(count);
        Span<int> order = arena.RentSpan<int>(count), parents = arena.RentSpan<int>(count);
        for (int i = 0; i < count; i++)
        {
            (keys[i], order[i], parents[i]) = (-heights[i], i, -1);
        }

        keys.Sort(order);
        foreach (int pixel in order)
        {
            (int x, int y) = flood.Pixels[pixel];
            parents[pixel] = pixel;
            for (int around = 0, steepest = -1; around < 9; around++)
            {
                int other = flood.IndexOf(x + around % 3 - 1, y + around / 3 - 1);
                if (other < 0 || other == pixel || parents[other] < 0)
                {
                    continue;
                }

                (int one, int two) = steepest < 0 ? (0, 0) : (Root(parents, steepest), Root(parents, other));
                if (one != two)
                {
                    (int high, int low) = heights[one] >= heights[two] ? (one, two) : (two, one);
                    bool isApart = heights[low] - heights[pixel] > LeastRise * Math.Max(heights[low], 0.5f * heights[order[0]]) + 0.15f
                        && (!needsNecks || relief.IsNeck(pixel, low, high));
                    parents[low] = isApart ? low : high;
                }

                parents[pixel] = steepest = steepest < 0 || heights[other] > heights[steepest] ? other : steepest;
            }
        }

        for (int i = 0; i < count; i++)
        {
            parents[i] = Root(parents, i);
        }

        return parents;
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
