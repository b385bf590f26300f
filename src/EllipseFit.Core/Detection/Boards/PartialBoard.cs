using EllipseFit.Geometry;

namespace EllipseFit.Detection.Boards;

/// <summary>The sound dots of a lattice, as the part of a board that is in view. No whole outline vouches for them, so each is checked.</summary>
internal sealed class PartialBoard
{
    // The median distance of the dots from their places, in steps. Clutter forms lattices by chance, and the fewer their dots,
    // the neater they can be.
    private const double GreatestOffset = 0.08, OffsetPerDot = 0.002;

    // Cosines between rows and columns. The next pair of axes that a square lattice has is at 0.45.
    private const double GreatestSkew = 0.3, SameSkew = 0.1;

    // The logarithm of the ratio of two steps that may as well be equally long.
    private const double SameLength = 0.12;

    private const int NodesSampled = 50;

    private readonly Node[] nodes;

    private PartialBoard(Node[] nodes, double merit) => (this.nodes, Merit) = (nodes, merit);

    /// <summary>More and larger dots are likelier to be the board than its texture or the holes of its rings.</summary>
    public double Merit { get; }

    /// <summary>Null if too few dots keep to the lattice.</summary>
    /// <param name="seen">The dots as the image has them.</param>
    public static PartialBoard? Among(Lattice lattice, Outline[] seen, Func<int, DotTraits> traits)
    {
        Node[] all = [.. lattice.Nodes.Where(node => traits(node.Dot).HasCenter)];
        if (all.Length < BoardCandidate.FewDots)
        {
            return null;
        }

        Misfit median = Misfit.Median(Array.ConvertAll(all, lattice.Recheck));
        Lattice sound = new();
        foreach (Node node in all.Where(node => lattice.Recheck(node).IsLike(median) && lattice.IsInCell(node.Site)))
        {
            sound.Add(node);
        }

        // A stray dot spoils its neighbours' predictions, so the rest are judged again by the sound ones alone.
        for (int before = 0; before < sound.Nodes.Count;)
        {
            before = sound.Nodes.Count;
            foreach (Node node in all.Where(node => sound[node.Site] is null && sound.Predict(node.Site)?.Compare(node.Outline) is Misfit misfit
                && (lattice.IsInCell(node.Site) ? misfit.IsLike(median) : misfit.IsSameAs(median))))
            {
                sound.Add(node);
            }
        }

        return sound.Nodes.Count >= BoardCandidate.FewDots && median.Offset <= Math.Min(GreatestOffset, OffsetPerDot * sound.Nodes.Count)
            ? new([.. sound.Nodes], sound.Nodes.Sum(node => seen[node.Dot].Radius))
            : null;
    }

    /// <summary>Numbers the dots from the first row and column in view. Null if they do not fit the layout.</summary>
    public NumberedBoard? Number(BoardLayout layout)
    {
        Node[] sample = [.. nodes.Where((_, i) => i % (nodes.Length / NodesSampled + 1) == 0)];
        (Placement Axes, double Skew)[] skews = [.. Placement.ListAxes(layout).Select(axes => (axes, axes.MeasureSkew(sample)))];
        double limit = Math.Min(GreatestSkew, skews.Min(option => option.Skew) + SameSkew);
        (Placement Axes, NumberedBoard Board)[] options =
        [
            .. from option in skews
               where option.Skew <= limit
               from firstRow in Enumerable.Range(0, layout.Staggered ? 2 : 1)
               let board = Crop(option.Axes, firstRow)
               where board is not null
               select (option.Axes, board),
        ];
        if (options.Length == 0)
        {
            return null;
        }

        // Where the layout leaves a choice, a staggered board's rows take its shortest step, so that every view has one spacing.
        double LengthOf(Placement axes) => layout.Staggered ? sample.Average(node => Math.Log(node.StepInDotFrame(axes.Along).Magnitude)) : 0;
        int most = options.Max(option => option.Board.Dots.Length);
        options = Array.FindAll(options, option => option.Board.Dots.Length == most);
        double shortest = options.Min(option => LengthOf(option.Axes));
        return options.Where(option => LengthOf(option.Axes) <= shortest + SameLength)
            .OrderByDescending(option => option.Axes.Along.Cross(option.Axes.Down))
            .ThenBy(option => option.Board.Places[0].Row)
            .ThenByDescending(option => sample.Average(node => Math.Cos(node.Step(option.Axes.Along).Phase)))
            .First().Board;
    }

    /// <summary>The first of so many adjacent lines that hold the most dots.</summary>
    private static int FullestStart(int[] lines, int length)
    {
        int lowest = lines.Min();
        int[] counts = new int[lines.Max() - lowest + 1];
        Array.ForEach(lines, line => counts[line - lowest]++);
        return lowest + Enumerable.Range(0, Math.Max(1, counts.Length - length + 1)).MaxBy(start => counts.Skip(start).Take(length).Sum());
    }

    /// <summary>The dots inside the layout's size. A few strays may lie outside it, but more mean that the board is larger.</summary>
    /// <param name="firstRow">A staggered board's first row in view may be a shifted one.</param>
    private NumberedBoard? Crop(Placement axes, int firstRow)
    {
        BoardLayout layout = axes.Layout;
        int turn = axes.Along.Cross(axes.Down);
        int[] rows = Array.ConvertAll(nodes, node => turn * axes.Along.Cross(node.Site));
        int top = FullestStart(rows, layout.Rows - firstRow) - firstRow;
        int[] columns = [.. nodes.Select((node, i) => turn * node.Site.Cross(axes.Down) + (layout.Staggered ? (rows[i] - top) >> 1 : 0))];
        int left = FullestStart(columns, layout.Columns);
        (int Dot, (int Row, int Column) Place)[] kept = [.. nodes.Select((node, i) => (node.Dot, Place: (Row: rows[i] - top, Column: columns[i] - left)))
            .Where(dot => dot.Place.Row >= 0 && dot.Place.Row < layout.Rows && dot.Place.Column >= 0 && dot.Place.Column < layout.Columns)
            .OrderBy(dot => dot.Place)];
        return 2 * (nodes.Length - kept.Length) < Math.Min(layout.Columns, layout.Rows)
            ? new([.. kept.Select(dot => dot.Dot)], [.. kept.Select(dot => dot.Place)], Merit)
            : null;
    }
}
