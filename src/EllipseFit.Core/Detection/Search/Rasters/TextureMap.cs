using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>The size of one level's difference of Gaussians around each place: what a blob there must outdo. It lives in an arena.</summary>
internal readonly unsafe struct TextureMap
{
    public const int Cell = 8;

    // Rows of cells that one thread takes at a time.
    private const int BandHeight = 8;

    // Of each cell, with a border of zeros.
    private readonly float* sums, peaks;
    private readonly int stride, width, height;

    public TextureMap(Arena arena, Raster raster, Workers workers)
    {
        (width, height, stride) = (raster.Width, raster.Height, (raster.Width + Cell - 1) / Cell + 2);
        int rows = (height + Cell - 1) / Cell, count = stride * (rows + 2) + Lanes.Width;
        new Span<float>(sums = arena.Rent<float>(count), count).Clear();
        new Span<float>(peaks = arena.Rent<float>(count), count).Clear();
        TextureMap map = this;
        workers.ForBands(rows, BandHeight, (from, to) => map.Fill(raster, from, to));
        Floats peak = Floats.Zero;
        for (int at = 0; at + Lanes.Width <= count; at += Lanes.Width)
        {
            peak = Lanes.Max(Vector.Load(peaks + at), peak);
        }

        Peak = -Lanes.Least(-peak);
    }

    /// <summary>The largest size anywhere on the level.</summary>
    public float Peak { get; }

    /// <summary>The largest size in the cell of one of the raster's pixels.</summary>
    [MethodImpl(Lanes.Inline)]
    public float PeakAt(int x, int y) => peaks[IndexOf(x, y)];

    /// <summary>Over the cells around one of the raster's pixels.</summary>
    [MethodImpl(Lanes.Inline)]
    public float MeanAt(int x, int y)
    {
        float* here = sums + IndexOf(x, y), above = here - stride, below = here + stride;
        return (above[-1] + above[0] + above[1] + (here[-1] + here[0] + here[1]) + (below[-1] + below[0] + below[1])) * ShareAt(x, y);
    }

    /// <summary>The lowest mean of one of those cells.</summary>
    [MethodImpl(Lanes.Hot)]
    public float QuietestAt(int x, int y)
    {
        // Positive numbers have the order of their bits, and less one, a 0 comes last.
        static uint Least(uint* at) => Math.Min(Math.Min(at[-1] - 1, at[0] - 1), at[1] - 1);
        uint* here = (uint*)sums + IndexOf(x, y);
        uint least = Math.Min(Math.Min(Least(here - stride), Least(here)), Least(here + stride));
        return least == uint.MaxValue ? float.MaxValue : BitConverter.UInt32BitsToSingle(least + 1) / (Cell * Cell);
    }

    /// <summary>One pixel's weight in the mean.</summary>
    [MethodImpl(Lanes.Inline)]
    public float ShareAt(int x, int y) => 1f / (Reach(x & -Cell, width) * Reach(y & -Cell, height));

    [MethodImpl(Lanes.Inline)]
    private static int Reach(int start, int length) => Math.Min(start + 2 * Cell, length) - Math.Max(start - Cell, 0);

    [MethodImpl(Lanes.Inline)]
    private int IndexOf(int x, int y) => ((int)((uint)y / Cell) + 1) * stride + (int)((uint)x / Cell) + 1;

    [MethodImpl(Lanes.Hot)]
    private void Fill(in Raster raster, int from, int to)
    {
        nint down = raster.Stride;
        for (int top = from * Cell; top < to * Cell; top += Cell)
        {
            for (int x = 0; x < width; x += Lanes.Width)
            {
                (Floats sum, Floats peak) = (Floats.Zero, Floats.Zero);
                for (float* at = raster.Row(top) + x, end = raster.Row(Math.Min(top + Cell, height)); at < end; at += down)
                {
                    Floats size = Vector.Abs(Raster.Difference(at, down));
                    (sum, peak) = (sum + size, Lanes.Max(size, peak));
                }

                (Vector<int> inside, int cell) = (Vector.LessThan(Lanes.Index, new Floats(width - x)), IndexOf(x, top));
                sums[cell] += Vector.Sum(Lanes.Where(inside, sum));

                // A vector that is wider than a cell only makes its peak too high, which is harmless.
                (float most, int last) = (-Lanes.Least(-Lanes.Where(inside, peak)), IndexOf(Math.Min(x + Lanes.Width, width) - 1, top));
                for (; cell <= last; cell++)
                {
                    peaks[cell] = Math.Max(peaks[cell], most);
                }
            }
        }
    }
}
