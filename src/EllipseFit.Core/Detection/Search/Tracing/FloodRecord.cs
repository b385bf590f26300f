using System.Runtime.CompilerServices;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>Remembers at what height each pixel was last flooded, since a clump or a cable holds many seeds that would all flood it alike.</summary>
internal sealed unsafe class FloodRecord
{
    private const int Heights = 120;

    private readonly sbyte*[] marks;

    public FloodRecord(Arena arena, Pyramid pyramid)
    {
        marks = new sbyte*[pyramid.Levels.Count];
        for (int level = 0; level < marks.Length; level++)
        {
            int count = pyramid.Levels[level].Width * pyramid.Levels[level].Height;
            new Span<sbyte>(marks[level] = arena.Rent<sbyte>(count), count).Clear();
        }
    }

    /// <summary>Whether an earlier flood of about this height through the seed was contained; null if there was none.</summary>
    public bool? Recall(in Raster raster, Seed seed, double height, double tolerance)
    {
        (int x, int y) = raster.Nearest(seed.X, seed.Y);
        int mark = marks[int.Log2(raster.Bin)][y * raster.Width + x];
        return mark != 0 && Math.Abs(Math.Abs(mark) - Quantize(height)) <= tolerance * Heights ? mark > 0 : null;
    }

    [MethodImpl(Lanes.Hot)]
    public void Remember(in Flood flood, double height)
    {
        sbyte* level = marks[int.Log2(flood.Raster.Bin)];
        (sbyte mark, int width) = ((sbyte)(flood.IsContained ? Quantize(height) : -Quantize(height)), flood.Raster.Width);
        foreach ((int x, int y) in flood.Pixels)
        {
            level[y * width + x] = mark;
        }
    }

    private static int Quantize(double height) => 1 + (int)(Heights * Math.Clamp(height, 0, 1));
}
