using System.Runtime.CompilerServices;
using EllipseFit.Numerics;

namespace EllipseFit.Optics.Vectorized;

/// <summary>What one node of an outline adds to one block of columns: its profile across them, and the rows that it reaches.</summary>
internal struct Stroke
{
    public Floats Kernel, Slope, Integral;

    /// <summary>The node's lane in its batch, and how far it lies past the block's first pixel.</summary>
    public int Node;
    public float Distance;

    /// <summary>The cell of the grid at which it starts, and how many rows it has.</summary>
    public int Cell, Rows;
}

/// <summary>
/// As many nodes of an outline as a vector has lanes. Their profiles are worked out together and before any is used, so
/// that none waits for another. It lives in an arena.
/// </summary>
internal unsafe struct NodeBatch
{
    private readonly PixelProfile profile;
    private readonly double reach;
    private readonly int width, height;

    // For each node, how far it lies below the first row that it reaches.
    private readonly float* offsets;
    private int mostRows;

    public NodeBatch(Arena arena, in TileGrid grid, double blur, Quadrature rule, int fluxCount)
    {
        (profile, reach, width, height) = (new(blur, rule.Tolerance), rule.Reach(blur), grid.Blocks * Lanes.Width, grid.Window.Height);
        (int rows, int blocks) = ((int)Math.Min(2 * reach + 1, height), (int)Math.Min(2 * reach / Lanes.Width + 2, grid.Blocks));
        Floats* room = arena.Rent<Floats>(2 * rows + fluxCount + 2);
        Down = (float*)room;
        Fluxes = (float*)(room + 2 * rows);
        offsets = (float*)(room + 2 * rows + fluxCount + 1);
        *(Floats*)offsets = default;
        Strokes = arena.Rent<Stroke>(blocks * Lanes.Width);
        Sides = arena.Rent<Side>(Lanes.Width);
    }

    public int Count { readonly get; private set; }

    /// <summary>A vector of k and one of σk′ for each row, with a lane for each node.</summary>
    public readonly float* Down { get; }

    /// <summary>A vector for each flux, and one more for the fraction's.</summary>
    public readonly float* Fluxes { get; }

    public readonly Stroke* Strokes { get; }

    public int StrokeCount { readonly get; private set; }

    /// <summary>For each node, where the tiles begin that lie wholly on its left.</summary>
    public readonly Side* Sides { get; }

    /// <summary>Takes a node at a point of the window. False if it reaches no pixel.</summary>
    [MethodImpl(Lanes.Inline)]
    public bool Add(double x, double y)
    {
        if (!(x > -reach && y > -reach && y < height - 1 + reach))
        {
            return false;
        }

        (int top, int bottom) = (y > reach ? (int)(y - reach) + 1 : 0, y + reach < height - 1 ? (int)(y + reach) : height - 1);
        (int left, int right) = (x - reach >= width - 1 ? width : x > reach ? (int)(x - reach) + 1 : 0, x + reach < width - 1 ? (int)(x + reach) : width - 1);
        (int rows, int block) = (bottom + 1 - top, (int)((uint)left / Lanes.Width));
        (offsets[Count], Sides[Count], mostRows) = ((float)(y - top), new(block * height + top, rows), Math.Max(mostRows, rows));
        for (; block * Lanes.Width <= right; block++)
        {
            Stroke* stroke = Strokes + StrokeCount++;
            (stroke->Node, stroke->Distance, stroke->Cell, stroke->Rows) = (Count, (float)(x - block * Lanes.Width), block * height + top, rows);
        }

        Count++;
        return true;
    }

    /// <summary>Works out the profiles of the nodes that it has.</summary>
    [MethodImpl(Lanes.Hot)]
    public readonly void Complete()
    {
        (PixelProfile own, Floats distance) = (profile, *(Floats*)offsets);
        Floats* row = (Floats*)Down, lastRow = row + 2 * mostRows;
        Stroke* stroke = Strokes, lastStroke = stroke + StrokeCount;
        if (own.IsSoft)
        {
            for (; row < lastRow; row += 2, distance -= Floats.One)
            {
                own.Soft(distance, out row[0], out row[1]);
            }

            for (; stroke < lastStroke; stroke++)
            {
                distance = new Floats(stroke->Distance) - Lanes.Index;
                own.Soft(distance, out Floats kernel, out stroke->Slope);
                (stroke->Kernel, stroke->Integral) = (kernel, own.SoftIntegral(distance, kernel));
            }

            return;
        }

        own.AtBorder(distance += new Floats(0.5f), out Floats above, out Floats slopeAbove, out _);
        for (; row < lastRow; row += 2)
        {
            own.AtBorder(distance -= Floats.One, out Floats below, out Floats slopeBelow, out _);
            (row[0], row[1], above, slopeAbove) = (above - below, slopeAbove - slopeBelow, below, slopeBelow);
        }

        for (; stroke < lastStroke; stroke++)
        {
            own.Sharp(new Floats(stroke->Distance) - Lanes.Index, out Floats kernel, out Floats slope, out Floats integral);
            (stroke->Kernel, stroke->Slope, stroke->Integral) = (kernel, slope, integral);
        }
    }

    public void Clear() => (Count, StrokeCount, mostRows) = (0, 0, 0);

    internal readonly record struct Side(int Cell, int Rows);
}
