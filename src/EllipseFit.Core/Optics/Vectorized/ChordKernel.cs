using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using static EllipseFit.Optics.Vectorized.ResponseLayout;

namespace EllipseFit.Optics.Vectorized;

/// <summary>
/// <see cref="ContourKernel"/> for a flat ellipse. Its nodes are the ends of level chords, so two share one profile down the rows,
/// and each tile adds up the few chords that reach it in registers. It lives in an arena.
/// </summary>
internal readonly unsafe struct ChordKernel
{
    // What is kept of each end of a chord: its column, and its fluxes by the centre and the size.
    private const int Fields = 1 + Group;

    // How many blocks share a loop where only the response is wanted.
    private const int Abreast = 4;

    private static readonly float[]?[] Turns = new float[128][];

    private readonly PixelProfile profile;
    private readonly float reach;
    private readonly int count, room;
    private readonly float* heights, rights, lefts;
    private readonly Row* rows;

    private ChordKernel(in Figure figure, PixelRegion window, Quadrature rule, Arena arena)
    {
        Outline outline = figure.Outline.Translate(-window.X, -window.Y);
        (profile, reach, count) = (new(figure.Blur, rule.Tolerance), (float)rule.Reach(figure.Blur), rule.NodeCount(outline.SemiMajorAxis, figure.Blur) / 2);
        room = (count / Lanes.Width + 2) * Lanes.Width;
        heights = arena.Rent<float>((1 + 2 * Fields) * room);
        rights = heights + room;
        lefts = rights + Fields * room;
        rows = arena.Rent<Row>(window.Height);
        Place(outline);
        for (int end = 0; figure.Shape != Shape.Default && end < 2; end++)
        {
            ToSizes(figure, end == 0 ? rights : lefts);
        }
    }

    /// <summary>Whether it can draw a figure. Single precision places a node well enough within this many blurs of the window's corner.</summary>
    public static bool Draws(in Figure figure) =>
        figure.Shape.IsEllipse && figure.Interior is { HasEdge: true, Fraction: null, HasWall: false } && figure.Outline.SemiMajorAxis < 200 * Quadrature.EdgeWidth(figure.Blur);

    /// <summary>The response and its derivatives, in a <see cref="ResponseLayout"/>.</summary>
    public static void Integrate(in Figure figure, in TileGrid grid, Quadrature rule, Arena arena, Strip output)
    {
        using Arena.Scope scope = arena.Open();
        ChordKernel kernel = new(figure, grid.Window, rule, arena);
        kernel.ProfileRows(grid.Window.Height, arena, withSlopes: true);
        Stroke* strokes = arena.Rent<Stroke>(kernel.count);
        for (int block = 0, stride = new ResponseLayout(figure.Shape, figure.Interior).Stride; block < grid.Blocks; block++)
        {
            kernel.Draw(grid.Column(block), grid.Window.Height, grid.Count, block * Lanes.Width, strokes, output.Start, stride);
        }
    }

    /// <summary>The response alone, one vector for each tile and a spare one.</summary>
    public static void IntegrateValue(in Figure figure, in TileGrid grid, Quadrature rule, Arena arena, Strip output)
    {
        using Arena.Scope scope = arena.Open();
        ChordKernel kernel = new(figure, grid.Window, rule, arena);
        kernel.ProfileRows(grid.Window.Height, arena, withSlopes: false);
        Floats* strokes = arena.Rent<Floats>(Abreast * kernel.count);
        for (int block = 0; block < grid.Blocks; block += Abreast)
        {
            kernel.DrawValue(grid, block, strokes, output.Start);
        }

        output.Start[grid.Count] = default;
    }

    /// <summary>The sines and then the cosines of the chords' angles, from the top down.</summary>
    private static float[] TurnOf(int count, int room)
    {
        float[] turn = new float[2 * room];
        for (int i = 0; i < count; i++)
        {
            (double sin, double cos) = Math.SinCos(Math.PI * ((i + 0.5) / count - 0.5));
            (turn[i], turn[room + i]) = ((float)sin, (float)cos);
        }

        return turn;
    }

    [MethodImpl(Lanes.Hot)]
    private void Place(Outline outline)
    {
        // Turned by this angle, the outline's parameter has the sine of a node's height.
        (float height, float step) = ((float)outline.HalfHeight, MathF.PI / count);
        (float xx, float xy, float yy) = ((float)outline.Sxx, (float)outline.Sxy, (float)outline.Syy);
        (float turnCos, float turnSin, float[] turn) = (yy / height, xy / height, count < Turns.Length ? Turns[count] ??= TurnOf(count, room) : TurnOf(count, room));
        for (int i = 0; i < room; i += Lanes.Width)
        {
            (Floats up, Floats aside) = (new(turn, i), new(turn, room + i));
            Vector.Store(Lanes.MulAdd(up, new Floats(height), Lanes.All(outline.Y)), heights + i);
            for (float* end = rights + i; end <= lefts + i; end += Fields * room, aside = -aside)
            {
                (Floats cos, Floats sin) = (aside * turnCos + up * turnSin, up * turnCos - aside * turnSin);
                (Floats down, Floats back) = (aside * (height * step), (sin * xx - cos * xy) * step);
                Vector.Store(Lanes.All(outline.X) + (cos * xx + sin * xy), end);
                Vector.Store(down, end + room);
                Vector.Store(back, end + 2 * room);
                Vector.Store(cos * down, end + 3 * room);
                Vector.Store(Lanes.MulAdd(sin, down, cos * back), end + 4 * room);
                Vector.Store(sin * back, end + 5 * room);
            }
        }
    }

    /// <summary>From the fluxes by the outline's numbers to those by the shape's own.</summary>
    private void ToSizes(in Figure figure, float* end)
    {
        for (float* at = end + 3 * room, last = at + count; at < last; at += Lanes.Width)
        {
            (Floats byXx, Floats byXy, Floats byYy) = (Vector.Load(at), Vector.Load(at + room), Vector.Load(at + 2 * room));
            for (int p = 0; p < figure.Size.Length; p++)
            {
                (double xx, double xy, double yy) = figure.Shape.OutlineSlope(figure.Size, p);
                Vector.Store(byXx * (float)xx + byXy * (float)xy + byYy * (float)yy, at + p * room);
            }
        }
    }

    /// <summary>Finds the chords that reach each row, and their profiles there.</summary>
    [MethodImpl(Lanes.Hot)]
    private void ProfileRows(int height, Arena arena, bool withSlopes)
    {
        int size = count * (int)Math.Min(2 * reach + 2, height) + Lanes.Width;
        float* kernels = arena.Rent<float>(2 * size), slopes = kernels + size, own = heights;
        (PixelProfile pixel, int first, int end, int chords, float far) = (profile, 0, 0, count, reach);
        for (int row = 0; row < height; row++)
        {
            for (; end < chords && own[end] < row + far; end++)
            {
            }

            for (; first < end && own[first] <= row - far; first++)
            {
            }

            rows[row] = new(first, end, kernels, slopes);
            for (int i = first; i < end; i += Lanes.Width)
            {
                pixel.At(Vector.Load(own + i) - new Floats(row), out Floats kernel, out Floats slope);
                Vector.Store(kernel, kernels + i - first);
                Vector.Store(slope, slopes + i - first);
            }

            kernels += end - first;
            slopes += withSlopes ? end - first : 0;
        }
    }

    /// <summary>One block of columns.</summary>
    /// <param name="tiles">Its tiles from the top, with the number <paramref name="none"/> where there is none.</param>
    [MethodImpl(Lanes.Hot)]
    private void Draw(int* tiles, int height, int none, int left, Stroke* strokes, Floats* output, nint stride)
    {
        for (int top = 0; NextRun(tiles, height, none, ref top) is int bottom; top = bottom)
        {
            Spread(rows[top].First, rows[bottom - 1].End, left, strokes);
            for (int y = top; y < bottom; y++)
            {
                Floats value = default, xx = default, yy = default, xy = default, g0 = default, g1 = default, g2 = default, g3 = default, g4 = default;
                float* kernel = rows[y].Kernels, slope = rows[y].Slopes;
                for (Stroke* stroke = strokes + rows[y].First, end = strokes + rows[y].End; stroke < end; stroke++, kernel++, slope++)
                {
                    (Floats k, Floats s, Floats down, Floats back) = (new(*kernel), new(*slope), stroke->Down, stroke->Back);
                    value = Lanes.MulAdd(stroke->Value, k, value);
                    xx = Lanes.MulAdd(stroke->Xx, k, xx);
                    yy = Lanes.MulAdd(back, s, yy);
                    xy = Lanes.MulAdd(down, s, xy);
                    g0 = Lanes.MulAdd(down, k, g0);
                    g1 = Lanes.MulAdd(back, k, g1);
                    g2 = Lanes.MulAdd(stroke->First, k, g2);
                    g3 = Lanes.MulAdd(stroke->Second, k, g3);
                    g4 = Lanes.MulAdd(stroke->Third, k, g4);
                }

                Floats* tile = output + tiles[y] * stride;
                (tile[Value], tile[Xx], tile[Yy], tile[Xy]) = (value, xx, yy, xy);
                (tile[ByGeometry], tile[ByGeometry + 1], tile[ByGeometry + 2], tile[ByGeometry + 3], tile[ByGeometry + 4]) = (g0, g1, g2, g3, g4);
            }
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void DrawValue(in TileGrid grid, int block, Floats* strokes, Floats* output)
    {
        // Past the last block its tiles stand in, and are written before their own values.
        (int last, int none, int ready) = (grid.Blocks - 1, grid.Count, 0);
        int* first = grid.Column(block), second = grid.Column(Math.Min(block + 1, last)), third = grid.Column(Math.Min(block + 2, last)), fourth = grid.Column(Math.Min(block + 3, last));
        for (int y = 0, height = grid.Window.Height; y < height; y++)
        {
            if (((first[y] ^ none) | (second[y] ^ none) | (third[y] ^ none) | (fourth[y] ^ none)) == 0)
            {
                continue;
            }

            Row row = rows[y];
            for (ready = Math.Max(ready, row.First); ready < row.End; ready++)
            {
                SpreadValue(ready, block, Math.Min(Abreast, last + 1 - block), strokes + Abreast * ready);
            }

            Floats a = default, b = default, c = default, d = default;
            float* kernel = row.Kernels;
            for (Floats* stroke = strokes + Abreast * row.First, end = strokes + Abreast * row.End; stroke < end; stroke += Abreast, kernel++)
            {
                Floats k = new(*kernel);
                (a, b, c, d) = (Lanes.MulAdd(stroke[0], k, a), Lanes.MulAdd(stroke[1], k, b), Lanes.MulAdd(stroke[2], k, c), Lanes.MulAdd(stroke[3], k, d));
            }

            (output[fourth[y]], output[third[y]], output[second[y]], output[first[y]]) = (d, c, b, a);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void SpreadValue(int chord, int block, int blocks, Floats* strokes)
    {
        (PixelProfile pixel, float from, float to, Floats down, float far) = (profile, lefts[chord], rights[chord], new(rights[room + chord]), reach + (Lanes.Width - 1) / 2f);
        (strokes[1], strokes[2], strokes[3]) = (Floats.Zero, Floats.Zero, Floats.Zero);
        for (int i = 0; i < blocks; i++)
        {
            (Floats columns, float middle) = (Lanes.Index + new Floats((block + i) * Lanes.Width), (block + i) * Lanes.Width + (Lanes.Width - 1) / 2f);
            Floats before = Math.Abs(from - middle) < far ? pixel.Integral(new Floats(from) - columns) : new(from > middle ? 1 : 0);
            Floats after = Math.Abs(to - middle) < far ? pixel.Integral(new Floats(to) - columns) : new(to > middle ? 1 : 0);
            strokes[i] = (after - before) * down;
        }
    }

    /// <summary>Moves to the top of a block's next run of tiles, and gives the row past its last.</summary>
    [MethodImpl(Lanes.Inline)]
    private static int? NextRun(int* tiles, int height, int none, ref int top)
    {
        int skipped = new ReadOnlySpan<int>(tiles + top, height - top).IndexOfAnyExcept(none);
        top += skipped;
        return skipped < 0 ? null : new ReadOnlySpan<int>(tiles + top, height - top).IndexOf(none) is >= 0 and int length ? top + length : height;
    }

    /// <summary>What some chords give to a block of columns.</summary>
    [MethodImpl(Lanes.Hot)]
    private void Spread(int first, int end, int left, Stroke* strokes)
    {
        (PixelProfile pixel, Floats columns, float middle, float far, nint step) = (profile, Lanes.Index + new Floats(left), left + (Lanes.Width - 1) / 2f, reach + (Lanes.Width - 1) / 2f, room);
        for (nint i = first; i < end; i++)
        {
            float* to = rights + i, from = lefts + i;
            (Floats kernel, Floats slope, Floats integral) = (default, default, new(*to > middle ? 1 : 0));
            (Floats otherKernel, Floats otherSlope, Floats otherIntegral) = (default, default, new(*from > middle ? 1 : 0));
            if (Math.Abs(*to - middle) < far)
            {
                pixel.At(new Floats(*to) - columns, out kernel, out slope, out integral);
            }

            if (Math.Abs(*from - middle) < far)
            {
                pixel.At(new Floats(*from) - columns, out otherKernel, out otherSlope, out otherIntegral);
            }

            Stroke* stroke = strokes + i;
            Floats down = new(to[step]);
            stroke->Value = (integral - otherIntegral) * down;
            stroke->Xx = (slope - otherSlope) * down;
            stroke->Down = (kernel - otherKernel) * down;
            stroke->Back = Lanes.MulAdd(kernel, new(to[2 * step]), otherKernel * from[2 * step]);
            stroke->First = Lanes.MulAdd(kernel, new(to[3 * step]), otherKernel * from[3 * step]);
            stroke->Second = Lanes.MulAdd(kernel, new(to[4 * step]), otherKernel * from[4 * step]);
            stroke->Third = Lanes.MulAdd(kernel, new(to[5 * step]), otherKernel * from[5 * step]);
        }
    }

    /// <summary>The chords that reach a row, with k and σk′ for each.</summary>
    private readonly struct Row(int first, int end, float* kernels, float* slopes)
    {
        public int First { get; } = first;

        public int End { get; } = end;

        public float* Kernels { get; } = kernels;

        public float* Slopes { get; } = slopes;
    }

    /// <summary>A chord across one block: K and σk′ with its height, and k with each flux.</summary>
    private struct Stroke
    {
        public Floats Value, Xx, Down, Back, First, Second, Third;
    }
}
