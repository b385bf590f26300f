using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>The mean size of one level's difference of Gaussians around each place: what a blob there must outdo. It lives in an arena.</summary>
internal readonly unsafe struct TextureMap
{
    public const int Cell = 8;

    private readonly float* means;
    private readonly float* shares;
    private readonly float* quietest;
    private readonly int columns;

    [MethodImpl(Lanes.Hot)]
    public TextureMap(Arena arena, in Raster raster)
    {
        columns = (raster.Width + Cell - 1) / Cell;
        int rows = (raster.Height + Cell - 1) / Cell;
        means = arena.Rent<float>(columns * rows);
        shares = arena.Rent<float>(columns * rows);
        quietest = arena.Rent<float>(columns * rows);
        using Arena.Scope scope = arena.Open();
        int stride = columns + 2;
        Span<float> sums = arena.RentSpan<float>(stride * (rows + 2));
        sums.Clear();
        Floats peak = Floats.Zero;
        for (int top = 0; top < raster.Height; top += Cell)
        {
            for (int x = 0; x < raster.Width; x += Lanes.Width)
            {
                Floats sum = Floats.Zero;
                Vector<int> inside = Vector.LessThan(Lanes.Index, new Floats(raster.Width - x));
                for (int y = top; y < Math.Min(top + Cell, raster.Height); y++)
                {
                    Floats size = Lanes.Where(inside, Vector.Abs(raster.Difference(x, y)));
                    (sum, peak) = (sum + size, Lanes.Max(size, peak));
                }

                sums[(top / Cell + 1) * stride + x / Cell + 1] += Vector.Sum(sum);
            }
        }

        Peak = -Lanes.Least(-peak);
        for (int cell = 0; cell < columns * rows; cell++)
        {
            (int row, int column) = Math.DivRem(cell, columns);
            (float sum, float least) = (0, float.MaxValue);
            for (int at = row * stride + column, k = 0; k < 3; k++, at += stride)
            {
                foreach (float own in sums.Slice(at, 3))
                {
                    (sum, least) = (sum + own, own > 0 && own < least ? own : least);
                }
            }

            int across = Math.Min((column + 2) * Cell, raster.Width) - Math.Max((column - 1) * Cell, 0);
            int down = Math.Min((row + 2) * Cell, raster.Height) - Math.Max((row - 1) * Cell, 0);
            shares[cell] = 1f / (across * down);
            (means[cell], quietest[cell]) = (sum * shares[cell], least / (Cell * Cell));
        }
    }

    /// <summary>The largest size anywhere on the level.</summary>
    public float Peak { get; }

    /// <summary>Over the cells around one of the raster's pixels.</summary>
    public float MeanAt(int x, int y) => means[y / Cell * columns + x / Cell];

    /// <summary>The lowest mean of one of those cells.</summary>
    public float QuietestAt(int x, int y) => quietest[y / Cell * columns + x / Cell];

    /// <summary>One pixel's weight in the mean.</summary>
    public float ShareAt(int x, int y) => shares[y / Cell * columns + x / Cell];
}
