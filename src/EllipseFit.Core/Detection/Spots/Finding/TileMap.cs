using EllipseFit.Geometry;

namespace EllipseFit.Detection.Spots;

/// <summary>A value for each square of a grid, which is read smoothly between their middles.</summary>
/// <param name="Side">In pixels; the tiles share out the area evenly.</param>
internal sealed record TileMap(PixelRegion Area, int Side)
{
    public int Columns { get; } = Math.Max(1, Area.Width / Side);

    public int Rows { get; } = Math.Max(1, Area.Height / Side);

    public double[] Values { get; init; } = new double[Math.Max(1, Area.Width / Side) * Math.Max(1, Area.Height / Side)];

    /// <summary>A tile's pixels, on a raster of some size that covers the area.</summary>
    public (int Left, int Top, int Right, int Bottom) Bounds(int tile, int width, int height)
    {
        (int row, int column) = Math.DivRem(tile, Columns);
        return ((int)((long)column * width / Columns), (int)((long)row * height / Rows), (int)((column + 1L) * width / Columns), (int)((row + 1L) * height / Rows));
    }

    public double At(double x, double y)
    {
        double column = Math.Clamp((x - Area.X + 0.5) * Columns / Area.Width - 0.5, 0, Columns - 1), row = Math.Clamp((y - Area.Y + 0.5) * Rows / Area.Height - 0.5, 0, Rows - 1);
        (int first, int across, int down) = ((int)row * Columns + (int)column, column < Columns - 1 ? 1 : 0, row < Rows - 1 ? Columns : 0);
        return double.Lerp(double.Lerp(Values[first], Values[first + across], column % 1), double.Lerp(Values[first + down], Values[first + down + across], column % 1), row % 1);
    }

    /// <summary>Each tile's median with those around it.</summary>
    public TileMap Despeckled()
    {
        double[] medians = new double[Values.Length];
        Span<double> near = stackalloc double[9];
        for (int tile = 0; tile < medians.Length; tile++)
        {
            (int row, int column) = Math.DivRem(tile, Columns);
            for (int i = 0; i < near.Length; i++)
            {
                near[i] = Values[Math.Clamp(row + i / 3 - 1, 0, Rows - 1) * Columns + Math.Clamp(column + i % 3 - 1, 0, Columns - 1)];
            }

            near.Sort();
            medians[tile] = near[4];
        }

        return this with { Values = medians };
    }

    /// <summary>Each tile's mean with those around it. At the border only pairs count, so that a slope is kept.</summary>
    public TileMap Smoothed()
    {
        double[] means = new double[Values.Length];
        for (int tile = 0; tile < means.Length; tile++)
        {
            (int row, int column) = Math.DivRem(tile, Columns);
            (int across, int down) = (column > 0 && column < Columns - 1 ? 1 : 0, row > 0 && row < Rows - 1 ? 1 : 0);
            for (int i = -down; i <= down; i++)
            {
                for (int j = -across; j <= across; j++)
                {
                    means[tile] += Values[tile + i * Columns + j] / ((2 * across + 1) * (2 * down + 1));
                }
            }
        }

        return this with { Values = means };
    }
}
