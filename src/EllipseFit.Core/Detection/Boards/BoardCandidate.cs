using System.Numerics;
using EllipseFit.Geometry;

namespace EllipseFit.Detection.Boards;

/// <summary>Checks whether a lattice holds a whole board.</summary>
internal static class BoardCandidate
{
    /// <summary>Clutter forms a lattice of fewer dots than this by chance.</summary>
    public const int FewDots = 10;

    private const double SmallBoardSkew = 0.35, SmallBoardMisfit = 0.25;
    private const double SameSkew = 0.02;
    private const int CellsSampled = 24;

    /// <summary>Null if the lattice is not this board. The merit grows with the dots' size and regularity.</summary>
    public static NumberedBoard? Find(Lattice lattice, BoardLayout layout, Outline[] dots, DotTree tree, BoardMarkers markers, CancellationToken cancellation)
    {
        // With two rows a sheared board covers the same sites. The true one has its rows at right angles to its columns.
        List<(Placement Placement, Node[] Nodes, double Skew)> options = [];
        foreach (Placement placement in Placement.FindAll(lattice, layout, cancellation))
        {
            Node[] nodes = placement.ListNodes(lattice);
            options.Add((placement, nodes, placement.MeasureSkew(nodes)));
        }

        if (options.Count == 0)
        {
            return null;
        }

        (Placement squarest, Node[] members, double skew) = options.MinBy(option => option.Skew);
        Lattice board = new();
        Array.ForEach(members, board.Add);
        Misfit[] misfits = Array.ConvertAll(members, board.Recheck);
        Misfit median = Misfit.Median(misfits);

        // A few stray dots can shear a narrow board into another, so it must also look square in its dots' own frame.
        int lines = Math.Min(layout.Staggered ? 2 * layout.Columns : layout.Columns, layout.Rows);
        bool isNarrow = layout.Count < FewDots || lines <= (lattice.Nodes.Count > members.Length ? 4 : 2);
        bool isChance = isNarrow && (skew > SmallBoardSkew || median.Total > SmallBoardMisfit);
        if (isChance || !Array.TrueForAll(misfits, misfit => misfit.IsLike(median)) || IsPartOfFinerLattice(board, squarest, dots, tree))
        {
            return null;
        }

        Node[][] turns = [.. options
            .Where(option => option.Skew <= skew + SameSkew && Array.TrueForAll(option.Nodes, node => board[node.Site] is not null))
            .Select(option => option.Nodes)];
        (int Row, int Column)[] places = [.. layout.Places];
        Node[] chosen = markers.Choose(turns, places, board.Recheck);
        double roughness = 0.02 + misfits.Average(misfit => misfit.Offset + misfit.Shape) + (isNarrow ? skew : 0);
        return new(Array.ConvertAll(chosen, node => node.Dot), places, members.Average(node => node.Outline.Radius) / roughness);
    }

    /// <summary>Every other row of a board is a lattice too, but its cells hold the dots that were passed over.</summary>
    private static bool IsPartOfFinerLattice(Lattice board, Placement placement, Outline[] dots, DotTree tree)
    {
        HashSet<int> members = [.. board.Nodes.Select(node => node.Dot)];
        int columns = placement.Layout.Columns - (placement.Layout.HasShortRows ? 2 : 1);
        int cells = columns * (placement.Layout.Rows - 1);
        int sampled = Math.Min(cells, CellsSampled);
        int occupied = 0;
        Span<int> found = stackalloc int[8];
        for (int i = 0; i < sampled; i++)
        {
            (int row, int column) = Math.DivRem((int)((long)i * cells / sampled), columns);
            Node corner = board[placement[column, row]]!;
            (Complex along, Complex down) = (board[placement[column + 1, row]]!.Point - corner.Point, board[placement[column, row + 1]]!.Point - corner.Point);
            double radius = corner.Outline.Radius;

            // A finer lattice has a dot halfway along a side or in the middle, or failing that at a third.
            foreach (int dot in tree.Nearest(Prediction.CellAt(corner.Point + (along + down) / 2, along, down), 0.6, radius / 1.3, radius * 1.3, found))
            {
                (double u, double v) = Resolve(new Complex(dots[dot].X, dots[dot].Y) - corner.Point, along, down);
                if (!members.Contains(dot) && (IsNearMultiple(u, v, 2) || IsNearMultiple(u, v, 3)))
                {
                    occupied++;
                    break;
                }
            }
        }

        return occupied > 0.6 * sampled;
    }

    private static (double U, double V) Resolve(Complex step, Complex along, Complex down) =>
        ((step / down).Imaginary / (along / down).Imaginary, (step / along).Imaginary / (down / along).Imaginary);

    private static bool IsNearMultiple(double u, double v, int parts) =>
        Math.Abs(u * parts - Math.Round(u * parts)) < 0.25 && Math.Abs(v * parts - Math.Round(v * parts)) < 0.25;
}
