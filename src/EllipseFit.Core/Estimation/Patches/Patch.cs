using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics.Vectorized;

namespace EllipseFit.Estimation;

/// <summary>The pixels within a margin of an outline, on both sides. An infinite inner margin takes the whole interior.</summary>
internal readonly record struct Band(Outline Outline, double Outside, double Inside)
{
    public Outline Outer => Outline.Grow(Outside);

    /// <summary>About how many pixels it holds.</summary>
    public double Area => Outer.Area - (Hole?.Area ?? 0);

    public Outline? Hole => Outline.SemiMinorAxis > Inside + 2 ? Outline.Grow(-Inside) : null;
}

/// <summary>Grey values as a fit holds them, (linear − Origin)/Unit, so that single precision serves any grey scale.</summary>
internal readonly record struct WorkingScale(double Origin, double Unit)
{
    public double From(double linear) => (linear - Origin) / Unit;

    public double ToLinear(double working) => Origin + working * Unit;
}

/// <summary>The pixels of one fit, gathered into tiles.</summary>
internal sealed class Patch
{
    /// <param name="thinning">A power of two. Only one tile in so many is taken, evenly spread and in pairs of rows.</param>
    [MethodImpl(Lanes.Hot)]
    public Patch(Arena arena, Observation observation, ReadOnlySpan<Band> bands, WorkingScale scale, int thinning = 1)
    {
        PixelRegion window = default;
        foreach (Band band in bands)
        {
            window = window.Union(band.Outer.Bounds(0).Intersect(observation.Area));
        }

        (Scale, Grid) = (scale, SelectTiles(arena, window, bands, thinning));
        (X, Y) = (arena.RentStrip(Grid.Count), arena.RentStrip(Grid.Count));
        (Data, Use) = (arena.RentStrip(Grid.Count), arena.RentStrip(Grid.Count));
        (TileGrid grid, Strip xs, Strip ys, Strip use) = (Grid, X, Y, Use);
        for (int tile = 0; tile < grid.Count; tile++)
        {
            (xs[tile], ys[tile], use[tile]) = (Lanes.Index + new Floats(grid.BlockOf(tile) * Lanes.Width), new Floats(grid.RowOf(tile)), Floats.Zero);
        }

        foreach (Band band in bands)
        {
            (RadiusField outer, RadiusField hole) = (new(band.Outer, window), new(band.Hole ?? band.Outer, window));
            Floats holeSize = band.Hole is null ? -Floats.One : Floats.One;
            for (int tile = 0; tile < use.Count; tile++)
            {
                Vector<int> inside = Vector.LessThan(outer.Squared(xs[tile], ys[tile]), Floats.One) & Vector.GreaterThan(hole.Squared(xs[tile], ys[tile]), holeSize);
                use[tile] |= Lanes.Where(inside, Floats.One);
            }
        }

        Load(observation);
    }

    public TileGrid Grid { get; }

    public WorkingScale Scale { get; }

    public int Tiles => Grid.Count;

    /// <summary>Each pixel's column, from the window's left.</summary>
    public Strip X { get; }

    /// <summary>Each pixel's row, from the window's top.</summary>
    public Strip Y { get; }

    /// <summary>Working grey values; 0 where a pixel is not used.</summary>
    public Strip Data { get; }

    /// <summary>1 for a pixel that counts, and 0 for one that does not.</summary>
    public Strip Use { get; }

    [MethodImpl(Lanes.Hot)]
    public double CountUsed()
    {
        Floats sum = Floats.Zero;
        for (int tile = 0; tile < Tiles; tile++)
        {
            sum += Use[tile];
        }

        return Vector.Sum(sum);
    }

    /// <summary>Between the values of neighbouring pixels.</summary>
    [MethodImpl(Lanes.Hot)]
    public double Correlation(Strip values)
    {
        (TileGrid grid, Floats squares, Floats shared) = (Grid, default, default);
        for (int tile = 0; tile < values.Count; tile++)
        {
            squares = Lanes.MulAdd(values[tile], values[tile], squares);
            shared = Lanes.MulAdd(values[tile], grid.Beside(values, tile), shared);
        }

        return Vector.Sum(shared) / (Vector.Sum(squares) + 1e-30);
    }

    /// <summary>Leaves out the pixels that lie inside both outlines.</summary>
    [MethodImpl(Lanes.Hot)]
    public void LeaveOut(Outline first, Outline second)
    {
        (RadiusField one, RadiusField other) = (new(first, Grid.Window), new(second, Grid.Window));
        for (int tile = 0; tile < Tiles; tile++)
        {
            Floats radius = Lanes.Max(one.Squared(X[tile], Y[tile]), other.Squared(X[tile], Y[tile]));
            Use[tile] = Lanes.Where(Vector.GreaterThan(radius, Floats.One), Use[tile]);
        }
    }

    public void KeepInside(Outline outline)
    {
        RadiusField field = new(outline, Grid.Window);
        for (int tile = 0; tile < Tiles; tile++)
        {
            Use[tile] = Lanes.Where(Vector.LessThan(field.Squared(X[tile], Y[tile]), Floats.One), Use[tile]);
        }
    }

    /// <summary>Whether the pixel nearest to a point counts.</summary>
    public bool Uses(double x, double y)
    {
        if (!Grid.Window.Contains(x, y))
        {
            return false;
        }

        (int column, int row) = ((int)(x - Grid.Window.X + 0.5), (int)(y - Grid.Window.Y + 0.5));
        int tile = Grid.TileAt(column / Lanes.Width, row);
        return tile < Tiles && Use.Values[tile * Lanes.Width + column % Lanes.Width] > 0;
    }

    [MethodImpl(Lanes.Hot)]
    private static unsafe TileGrid SelectTiles(Arena arena, PixelRegion window, ReadOnlySpan<Band> bands, int thinning)
    {
        int blocks = TileGrid.BlocksOf(window);
        Span<bool> wanted = arena.RentSpan<bool>(blocks * window.Height);
        wanted.Clear();
        int* ends = stackalloc int[4 * Lanes.Width];
        foreach (Band band in bands)
        {
            PixelRegion bounds = band.Outer.Bounds(0).Intersect(window);
            for (int top = bounds.Y; top < bounds.Bottom; top += Lanes.Width)
            {
                // The blocks that the outer outline touches, and those that lie wholly in the hole.
                (Floats left, Floats right) = Chords(band.Outer, window.X, top);
                (Floats holeLeft, Floats holeRight) = band.Hole is Outline hole ? Chords(hole, window.X, top) : default;
                (left, right) = (Lanes.Max(Vector.Ceiling(left), Floats.Zero), Lanes.Min(Vector.Floor(right), new Floats(window.Width - 1)));
                Vector.Store(BlocksAt(left), ends);
                Vector.Store(BlocksAt(Vector.ConditionalSelect(Vector.GreaterThan(left, right), -Floats.One, right)), ends + Lanes.Width);
                Vector.Store(BlocksAt(holeLeft) + Vector<int>.One, ends + 2 * Lanes.Width);
                Vector.Store(BlocksAt(holeRight), ends + 3 * Lanes.Width);
                for (int lane = 0; lane < Math.Min(Lanes.Width, bounds.Bottom - top); lane++)
                {
                    Span<bool> line = wanted.Slice((top + lane - window.Y) * blocks, blocks);
                    (int last, int gap, int pastGap) = (ends[Lanes.Width + lane], ends[2 * Lanes.Width + lane], ends[3 * Lanes.Width + lane]);
                    for (int block = ends[lane]; block <= last; block++)
                    {
                        if (block >= gap && block < pastGap)
                        {
                            block = pastGap - 1;
                        }
                        else
                        {
                            line[block] = (((top + lane) / 2 + 3 * block) & (thinning - 1)) == 0;
                        }
                    }
                }
            }
        }

        return new TileGrid(arena, window, wanted);
    }

    /// <summary><see cref="Outline.Chord"/> for a vector of rows, counted from a column.</summary>
    [MethodImpl(Lanes.Inline)]
    private static (Floats Left, Floats Right) Chords(Outline outline, int origin, int top)
    {
        double heightSquared = outline.Syy * outline.Syy + outline.Sxy * outline.Sxy;
        Floats y = Lanes.Index + Lanes.All(top - outline.Y);
        Floats middle = Lanes.MulAdd(y, Lanes.All(outline.Sxy * (outline.Sxx + outline.Syy) / heightSquared), Lanes.All(outline.X - origin));
        Floats half = Vector.SquareRoot(Lanes.Max(Lanes.All(heightSquared) - y * y, Floats.Zero)) * (float)(outline.Determinant / heightSquared);
        return (middle - half, middle + half);
    }

    [MethodImpl(Lanes.Inline)]
    private static Vector<int> BlocksAt(Floats columns) => Lanes.ToWhole(Vector.Floor(Lanes.Clamp(columns, -1, 1e9f) * (1f / Lanes.Width)));

    [MethodImpl(Lanes.Hot)]
    private void Load(Observation observation)
    {
        (PixelRegion window, TileGrid grid, PixelReader reader, Strip xs, Strip use, Strip data) = (Grid.Window, Grid, observation.ReaderFor(Scale), X, Use, Data);
        for (int tile = 0; tile < data.Count; tile++)
        {
            Floats value = reader.At(window.X + grid.BlockOf(tile) * Lanes.Width, window.Y + grid.RowOf(tile));
            Vector<int> valid = Vector.LessThan(Vector.Abs(value), new Floats(1e12f)) & Vector.LessThan(xs[tile], new Floats(window.Width));
            data[tile] = Lanes.Where(Vector.GreaterThan(use[tile] = Lanes.Where(valid, use[tile]), Floats.Zero), value);
        }
    }
}
