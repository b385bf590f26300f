namespace EllipseFit.Detection.Boards;

/// <summary>One way to lay a board on a lattice.</summary>
/// <param name="Down">The step from row 0 to row 1, which on a staggered board also goes half a column along.</param>
internal readonly record struct Placement(BoardLayout Layout, Site Origin, Site Along, Site Down)
{
    public Site this[int column, int row] => Origin + (Layout.Staggered ? column - (row >> 1) : column) * Along + row * Down;

    /// <summary>The step at right angles to the rows.</summary>
    public Site Normal => Layout.Staggered ? 2 * Down - Along : Down;

    /// <summary>Each placement that has a dot on every site and does not go on past the board's sides.</summary>
    public static List<Placement> FindAll(Lattice lattice, BoardLayout layout, CancellationToken cancellation)
    {
        List<Placement> found = [];
        Misfit median = Misfit.Median([.. lattice.Nodes.Select(node => node.Misfit)]);
        Site room = lattice.Highest - lattice.Lowest;
        foreach ((Site along, Site down) in ListAxes(layout))
        {
            Placement shape = new(layout, default, along, down);
            (Site right, Site bottom) = (shape[layout.Columns - 1, 0], shape[0, layout.Rows - 1]);
            if (Math.Abs(right.I) + Math.Abs(bottom.I) > room.I || Math.Abs(right.J) + Math.Abs(bottom.J) > room.J)
            {
                continue;
            }

            foreach (Node node in lattice.Nodes)
            {
                cancellation.ThrowIfCancellationRequested();
                Placement placement = shape with { Origin = node.Site };
                bool hasCorners = lattice[node.Site + right + bottom] is not null && lattice[node.Site + right] is not null && lattice[node.Site + bottom] is not null;
                if (hasCorners && !placement.GoesOn(lattice, median) && placement.IsFull(lattice))
                {
                    found.Add(placement);
                }
            }
        }

        return found;
    }

    /// <summary>The board's dots, row by row.</summary>
    public Node[] ListNodes(Lattice lattice)
    {
        Node[] nodes = new Node[Layout.Count];
        for (int i = 0; i < nodes.Length; i++)
        {
            nodes[i] = lattice[this[i % Layout.Columns, i / Layout.Columns]]!;
        }

        return nodes;
    }

    /// <summary>
    /// A staggered board with an even number of rows is printed in two forms, mirror images of each other. Only one has its
    /// dots where the layout says while its columns turn into rows as +x turns into +y. The other keeps the places, which
    /// a calibration depends on, and turns the other way.
    /// </summary>
    private static IEnumerable<(Site Along, Site Down)> ListAxes(BoardLayout layout) =>
        layout.Staggered && layout.Rows % 2 == 0 ? Site.Bases.Concat(Site.Bases.Select(basis => (basis.Down, basis.Along))) : Site.Bases;

    private bool IsFull(Lattice lattice)
    {
        for (int i = 0; i < Layout.Count; i++)
        {
            if (lattice[this[i % Layout.Columns, i / Layout.Columns]] is null)
            {
                return false;
            }
        }

        return true;
    }

    private bool GoesOn(Lattice lattice, Misfit median) =>
        IsBoardLine(lattice, median, -1, isRow: true) || IsBoardLine(lattice, median, Layout.Rows, isRow: true)
        || IsBoardLine(lattice, median, -1, isRow: false) || IsBoardLine(lattice, median, Layout.Columns, isRow: false);

    /// <summary>A stray dot beside the board is clutter, but half a line of them belongs to a larger board.</summary>
    private bool IsBoardLine(Lattice lattice, Misfit median, int line, bool isRow)
    {
        int length = isRow ? Layout.Columns : Layout.Rows;
        int count = 0;
        for (int i = 0; i < length; i++)
        {
            count += lattice[isRow ? this[i, line] : this[line, i]] is Node node && node.Misfit.IsSameAs(median) ? 1 : 0;
        }

        // Only every other row of a staggered board reaches its outermost half column.
        return count >= Math.Max(2, Layout.Staggered && !isRow ? length / 2 : (length + 1) / 2);
    }
}
