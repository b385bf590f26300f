using System.Numerics;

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
        foreach (Placement shape in ListAxes(layout))
        {
            (Site right, Site bottom) = (shape[layout.Columns - (layout.HasShortRows ? 2 : 1), 0], shape[0, layout.Rows - 1]);
            if (Math.Abs(right.I) + Math.Abs(bottom.I) > room.I || Math.Abs(right.J) + Math.Abs(bottom.J) > room.J)
            {
                continue;
            }

            foreach (Node node in lattice.Nodes)
            {
                cancellation.ThrowIfCancellationRequested();
                Placement placement = shape with { Origin = node.Site };
                bool hasCorners = lattice[node.Site + right] is not null && lattice[node.Site + bottom] is not null;
                if (hasCorners && !placement.GoesOn(lattice, median) && layout.Places.All(place => lattice[placement[place.Column, place.Row]] is not null))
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
        Placement placement = this;
        return [.. Layout.Places.Select(place => lattice[placement[place.Column, place.Row]]!)];
    }

    /// <summary>The mean cosine between rows and columns, in the frame where each dot is a circle.</summary>
    public double MeasureSkew(Node[] nodes)
    {
        double sum = 0;
        foreach (Node node in nodes)
        {
            Complex turn = node.StepInDotFrame(Normal) / node.StepInDotFrame(Along);
            sum += turn.Real / turn.Magnitude;
        }

        return Math.Abs(sum) / nodes.Length;
    }

    /// <summary>
    /// A staggered board with an even number of rows is printed in two forms, mirror images of each other. Only one has its
    /// dots where the layout says while its columns turn into rows as +x turns into +y. The other keeps the places, which
    /// a calibration depends on, and turns the other way.
    /// </summary>
    public static IEnumerable<Placement> ListAxes(BoardLayout layout) =>
        (layout.Staggered && layout.Rows % 2 == 0 && !layout.HasShortRows ? Site.Bases.Concat(Site.Bases.Select(basis => (Along: basis.Down, Down: basis.Along))) : Site.Bases)
            .Select(basis => new Placement(layout, default, basis.Along, basis.Down));

    private bool GoesOn(Lattice lattice, Misfit median) =>
        IsBoardLine(lattice, median, -1, isRow: true) || IsBoardLine(lattice, median, Layout.Rows, isRow: true)
        || IsBoardLine(lattice, median, -1, isRow: false) || IsBoardLine(lattice, median, Layout.Columns, isRow: false)
        || (Layout.HasShortRows && (LengthensOddRows(lattice, -1) || LengthensOddRows(lattice, Layout.Columns - 1)));

    /// <summary>A board whose rows are equally long does not become a shorter one by losing a few dots.</summary>
    private bool LengthensOddRows(Lattice lattice, int column)
    {
        Placement placement = this;
        return 3 * Enumerable.Range(0, Layout.Rows / 2).Count(i => lattice[placement[column, 2 * i + 1]] is not null) > Layout.Rows / 2;
    }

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
