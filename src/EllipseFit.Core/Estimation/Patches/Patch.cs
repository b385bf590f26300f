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
    [MethodImpl(Lanes.Hot)]
    public Patch(Arena arena, Observation observation, ReadOnlySpan<Band> bands, WorkingScale scale)
    {
        PixelRegion window = default;
        foreach (Band band in bands)
        {
            window = window.Union(band.Outer.Bounds(0).Intersect(observation.Area));
        }

        (Scale, Grid) = (scale, SelectTiles(arena, window, bands));
        (X, Y) = (arena.RentStrip(Grid.Count), arena.RentStrip(Grid.Count));
        (Data, Use) = (arena.RentStrip(Grid.Count), arena.RentStrip(Grid.Count));
        Use.Values.Clear();
        for (int tile = 0; tile < Grid.Count; tile++)
        {
            X[tile] = Lanes.Index + new Floats(Grid.BlockOf(tile) * Lanes.Width);
            Y[tile] = new Floats(Grid.RowOf(tile));
        }

        foreach (Band band in bands)
        {
            (RadiusField outer, RadiusField hole) = (new(band.Outer, window), new(band.Hole ?? band.Outer, window));
            Floats holeSize = band.Hole is null ? -Floats.One : Floats.One;
            for (int tile = 0; tile < Grid.Count; tile++)
            {
                Vector<int> inside = Vector.LessThan(outer.Squared(X[tile], Y[tile]), Floats.One) & Vector.GreaterThan(hole.Squared(X[tile], Y[tile]), holeSize);
                Use[tile] |= Lanes.Where(inside, Floats.One);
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

    /// <summary>The mean of the values to the right of and below a tile's. Tiles that are left out count as 0.</summary>
    /// <remarks>A run of tiles ends in unused pixels or at the border, so the next tile's first pixel does no harm.</remarks>
    [MethodImpl(Lanes.Inline)]
    public unsafe Floats Beside(Strip values, int tile) => (Vector.Load((float*)(values.Start + tile) + 1) + values.Start[Grid.Below(tile)]) * 0.5f;

    /// <summary>Between the values of neighbouring pixels.</summary>
    [MethodImpl(Lanes.Hot)]
    public double Correlation(Strip values)
    {
        Floats squares = default, shared = default;
        for (int tile = 0; tile < Tiles; tile++)
        {
            squares = Lanes.MulAdd(values[tile], values[tile], squares);
            shared = Lanes.MulAdd(values[tile], Beside(values, tile), shared);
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
    private static TileGrid SelectTiles(Arena arena, PixelRegion window, ReadOnlySpan<Band> bands)
    {
        Span<bool> wanted = arena.RentSpan<bool>(TileGrid.BlocksOf(window) * window.Height);
        wanted.Clear();
        foreach (Band band in bands)
        {
            (Outline outer, Outline? hole) = (band.Outer, band.Hole);
            PixelRegion bounds = outer.Bounds(0).Intersect(window);
            for (int y = bounds.Y; y < bounds.Bottom; y++)
            {
                (double left, double right) = outer.Chord(y);
                (double holeLeft, double holeRight) = hole?.Chord(y) ?? default;
                int first = (int)Math.Clamp(Math.Ceiling(left) - window.X, 0, window.Width);
                int last = (int)Math.Clamp(Math.Floor(right) - window.X, -1, window.Width - 1);
                for (int block = first / Lanes.Width; first <= last && block <= last / Lanes.Width; block++)
                {
                    int x = window.X + block * Lanes.Width;
                    wanted[block * window.Height + y - window.Y] |= !(x > holeLeft && x + Lanes.Width - 1 < holeRight);
                }
            }
        }

        return new TileGrid(arena, window, wanted);
    }

    [MethodImpl(Lanes.Hot)]
    private void Load(Observation observation)
    {
        PixelRegion window = Grid.Window;
        for (int tile = 0; tile < Tiles; tile++)
        {
            Floats value = observation.Read(window.X + Grid.BlockOf(tile) * Lanes.Width, window.Y + Grid.RowOf(tile), Scale);
            Vector<int> valid = Vector.LessThan(Vector.Abs(value), new Floats(1e12f)) & Vector.LessThan(X[tile], new Floats(window.Width));
            Use[tile] = Lanes.Where(valid, Use[tile]);
            Data[tile] = Lanes.Where(Vector.GreaterThan(Use[tile], Floats.Zero), value);
        }
    }
}
