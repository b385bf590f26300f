using System.Numerics;

namespace EllipseFit.Detection.Boards;

/// <summary>Says what was found when the board was not.</summary>
internal static class LatticeReport
{
    private const int GapsNamed = 3;

    public static string Explain(BoardLayout wanted, int dotCount, Lattice? largest)
    {
        string opening = wanted.Partial
            ? $"No part of a {wanted}, with at least {BoardCandidate.FewDots} dots, was found among {dotCount} ellipses."
            : $"No whole {wanted} ({wanted.Count} dots) was found among {dotCount} ellipses.";
        if (largest is null)
        {
            return $"{opening} They form no lattice.";
        }

        // The first of equally good readings is kept, so those most like the request come first.
        Reading best = Site.Bases
            .SelectMany(basis => (Reading[])[new(largest, basis.Along, basis.Down, wanted.Staggered), new(largest, basis.Along, basis.Down, !wanted.Staggered)])
            .OrderBy(reading => reading.HasUnevenRows)
            .ThenBy(reading => reading.Layout.Staggered != wanted.Staggered)
            .ThenBy(reading => Math.Abs(reading.Layout.Columns - wanted.Columns))
            .MaxBy(reading => 2 * reading.Present - reading.Expected)!;
        return $"{opening} The largest lattice has {best.Present} dots and looks like a {best.Layout}{DescribeGaps(best)}.{Hint(wanted with { Partial = false }, best)}{Advice(wanted, best)}";
    }

    private static string DescribeGaps(Reading reading)
    {
        long missing = reading.Expected - reading.Present;
        string places = string.Join(", ", reading.LocateGaps().Take(GapsNamed).Select(point => FormattableString.Invariant($"({point.Real:F0}, {point.Imaginary:F0})")));
        return missing == 0 ? "" : $" with {missing} missing{(places == "" ? "" : $", {(missing > GapsNamed ? "some " : "")}near {places}")}";
    }

    private static string Hint(BoardLayout wanted, Reading found) => found switch
    {
        _ when found.Layout.Staggered != wanted.Staggered => found.Layout.Staggered ? " Ask for a staggered board." : " Its rows are not staggered.",
        { HasUnevenRows: true } => " Its rows differ in length by one dot: columns count the longer ones, of which the first row must be one.",
        _ when wanted.Staggered && found.Layout != wanted && (found.Layout.Columns == wanted.Rows || found.Layout.Count == wanted.Count) =>
            " Columns count the dots in one row, and rows count every line, shifted or not: the two may be swapped.",
        _ when found.Layout != wanted => "",
        _ when found.Present == found.Expected => " Some of its dots are out of place or unlike their neighbours, or more dots continue it.",
        _ => "",
    };

    private static string Advice(BoardLayout wanted, Reading found) =>
        wanted.Partial || found.Present < BoardCandidate.FewDots || found.Present >= wanted.Count ? "" : " -Partial accepts the part that is in view.";

    /// <summary>The lattice read as a board along two axes, without the sparse lines that clutter adds around it.</summary>
    private sealed class Reading
    {
        private readonly Lattice _lattice;
        private readonly Site _along;
        private readonly Site _down;
        private readonly (int First, int Last) _columns;
        private readonly (int First, int Last) _rows;

        public Reading(Lattice lattice, Site along, Site down, bool isStaggered)
        {
            // A staggered board is counted in half columns.
            (_lattice, _along, _down) = (lattice, along, down);
            int[] rows = [.. lattice.Nodes.Select(node => along.Cross(node.Site))];
            int[] columns = [.. lattice.Nodes.Select((node, i) => isStaggered ? 2 * node.Site.Cross(down) + rows[i] : node.Site.Cross(down))];
            (_columns, _rows) = (DenseRange(columns), DenseRange(rows));
            (int width, int height) = (_columns.Last - _columns.First + 1, _rows.Last - _rows.First + 1);
            bool startsFlush = (_columns.First - _rows.First) % 2 == 0;
            Layout = new BoardLayout(isStaggered ? (width + 1) / 2 : width, height, isStaggered);
            Expected = isStaggered ? ((long)width * height + (startsFlush ? 1 : 0)) / 2 : Layout.Count;
            HasUnevenRows = isStaggered && width % 2 == 1;
            for (int i = 0; i < rows.Length; i++)
            {
                Present += columns[i] >= _columns.First && columns[i] <= _columns.Last && rows[i] >= _rows.First && rows[i] <= _rows.Last ? 1 : 0;
            }
        }

        public BoardLayout Layout { get; }

        public int Present { get; }

        public long Expected { get; }

        public bool HasUnevenRows { get; }

        public IEnumerable<Complex> LocateGaps()
        {
            for (int row = _rows.First; row <= _rows.Last; row++)
            {
                for (int column = _columns.First; column <= _columns.Last; column++)
                {
                    Site site = (Layout.Staggered ? (column - row) / 2 : column) * _along + row * _down;
                    if ((!Layout.Staggered || (column - row) % 2 == 0) && _lattice[site] is null && _lattice.Predict(site) is Prediction prediction)
                    {
                        yield return prediction.Point;
                    }
                }
            }
        }

        /// <summary>From the first to the last line that is over a third as full as the fullest.</summary>
        private static (int First, int Last) DenseRange(int[] lines)
        {
            int lowest = lines.Min();
            int[] counts = new int[lines.Max() - lowest + 1];
            Array.ForEach(lines, line => counts[line - lowest]++);
            int fullest = counts.Max();
            return (lowest + Array.FindIndex(counts, count => 3 * count > fullest), lowest + Array.FindLastIndex(counts, count => 3 * count > fullest));
        }
    }
}
