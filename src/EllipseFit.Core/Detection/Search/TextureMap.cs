using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Optics.Vectorized;

namespace EllipseFit.Detection.Search;

/// <summary>The size of one level's filtered values, summed over cells: what a blob there must outdo. It lives in an arena.</summary>
internal readonly unsafe struct TextureMap
{
    private const int Cell = 8;

    private readonly Raster raster;
    private readonly float* sums;
    private readonly int columns;

    public TextureMap(Arena arena, Raster raster)
    {
        (this.raster, columns) = (raster, (raster.Width + Cell - 1) / Cell);
        int count = columns * ((raster.Height + Cell - 1) / Cell);
        sums = arena.Rent<float>(count);
        new Span<float>(sums, count).Clear();
    }

    [MethodImpl(Lanes.Inline)]
    public void Add(int x, int y, float size) => sums[y / Cell * columns + x / Cell] += size;

    /// <summary>The mean over the cells around a point, without a given amount that is the blob's own.</summary>
    [MethodImpl(Lanes.Hot)]
    public float Around(double x, double y, float own)
    {
        (int column, int row) = raster.Nearest(x, y);
        PixelRegion around = new PixelRegion(column / Cell * Cell, row / Cell * Cell, Cell, Cell).Inflate(Cell).Intersect(new(0, 0, raster.Width, raster.Height));
        float sum = -own;
        for (row = around.Y; row < around.Bottom; row += Cell)
        {
            for (column = around.X; column < around.Right; column += Cell)
            {
                sum += sums[row / Cell * columns + column / Cell];
            }
        }

        return sum / around.Count;
    }
}
