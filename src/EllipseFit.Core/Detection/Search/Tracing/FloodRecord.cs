using System.Runtime.CompilerServices;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>Remembers at what height each pixel was last flooded, since a clump or a cable holds many seeds that would all flood it alike.</summary>
internal sealed class FloodRecord(Pyramid pyramid)
{
    private const int Heights = 120;

    // By level and row. Only the rows that a flood has reached take memory.
    private readonly sbyte[]?[][] marks = [.. pyramid.Levels.Select(level => new sbyte[level.Height][])];

    /// <summary>Whether an earlier flood of about this height through the seed was contained; null if there was none.</summary>
    public bool? Recall(in Raster raster, Seed seed, double height, double tolerance)
    {
        (int x, int y) = raster.Nearest(seed.X, seed.Y);
        int mark = marks[int.Log2(raster.Bin)][y]?[x] ?? 0;
        return mark != 0 && Math.Abs(Math.Abs(mark) - Quantize(height)) <= tolerance * Heights ? mark > 0 : null;
    }

    [MethodImpl(Lanes.Hot)]
    public void Remember(in Raster raster, in Spill spill, double height)
    {
        (sbyte[]?[] rows, sbyte mark) = (marks[int.Log2(raster.Bin)], (sbyte)(spill.IsContained ? Quantize(height) : -Quantize(height)));
        foreach ((int y, int left, int right) in spill.Runs)
        {
            (rows[y] ??= new sbyte[raster.Width]).AsSpan(left..right).Fill(mark);
        }
    }

    private static int Quantize(double height) => 1 + (int)(Heights * Math.Clamp(height, 0, 1));
}
