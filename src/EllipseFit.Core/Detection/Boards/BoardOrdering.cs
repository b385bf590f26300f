using EllipseFit.Geometry;

namespace EllipseFit.Detection.Boards;

/// <summary>Picks a calibration board's dots out of all the ellipses in an image, and puts them in order.</summary>
internal static class BoardOrdering
{
    // A lattice that is not the board is grown again from a few other seeds, in case clutter misled it. The limits
    // on how often a dot takes part keep the whole search linear.
    private const int VisitsAsSeed = 3, VisitsInAll = 8;

    // With enough guesses, any few blobs would make a smaller board.
    private const int FewestForGuesses = 9;

    private static readonly bool[] Polarities = [false, true];

    /// <summary>A whole board if there is one, and otherwise any part that the layout allows.</summary>
    /// <param name="dots">Invalid outlines are passed over.</param>
    /// <param name="frame">The image's pixels. With them a board is also sought through a fisheye.</param>
    public static BoardSearch Order(IReadOnlyList<Outline> dots, BoardLayout layout, CancellationToken cancellation, Func<int, DotTraits>? traits = null, PixelRegion? frame = null)
    {
        layout.Validate();
        traits ??= _ => new(IsBright: false);
        Outline[] seen = [.. dots];
        BoardMarkers markers = new(seen, traits);
        List<Lattice> lattices = [];
        NumberedBoard? whole = SearchIn(seen);
        Lattice? largest = lattices.MaxBy(lattice => lattice.Nodes.Count);
        foreach (Outline[] straightened in frame is PixelRegion area && layout.Count >= FewestForGuesses ? FisheyeGuesses.Straighten(seen, area) : [])
        {
            if (whole?.Dots.Length == layout.Count)
            {
                break;
            }

            whole = new[] { whole, SearchIn(straightened) }.MaxBy(board => board?.Dots.Length);
        }

        // Only the best lattice is numbered: if it is too large for the layout, a piece of it must not stand in.
        NumberedBoard? part = whole is null && layout.Partial
            ? lattices.Select(lattice => PartialBoard.Among(lattice, seen, traits)).MaxBy(board => board?.Merit)?.Number(layout)
            : null;
        return new(whole ?? part, largest);

        NumberedBoard? SearchIn(Outline[] outlines)
        {
            NumberedBoard[] boards = [.. Polarities
                .Select(bright => Search([.. outlines.Select((dot, i) => traits(i).IsBright == bright ? dot : Outline.Undefined)], layout, markers, lattices, cancellation))
                .OfType<NumberedBoard>()];

            // A ring's two edges are one site, for which the outer one stands.
            return boards.Where(board => !Array.Exists(boards, other => 2 * other.Dots.SelectMany(markers.HolesOf).Intersect(board.Dots).Count() > board.Dots.Length))
                .MaxBy(board => board.Merit);
        }
    }

    /// <param name="lattices">Takes each lattice that is not small, or is the largest so far.</param>
    private static NumberedBoard? Search(Outline[] outlines, BoardLayout layout, BoardMarkers markers, List<Lattice> lattices, CancellationToken cancellation)
    {
        DotTree tree = new(outlines);
        LatticeGrower grower = new(outlines, tree, cancellation);
        int[] visits = new int[outlines.Length];
        int largest = 0;
        NumberedBoard? best = null;
        foreach (int seed in Scatter(outlines.Length))
        {
            cancellation.ThrowIfCancellationRequested();
            if (!outlines[seed].IsValid || visits[seed] >= VisitsAsSeed)
            {
                continue;
            }

            foreach ((int first, int second) in grower.ListCells(seed))
            {
                if (grower.Grow(seed, first, second) is not Lattice lattice)
                {
                    continue;
                }

                if (lattice.Nodes.Count > Math.Min(largest, BoardCandidate.FewDots - 1))
                {
                    lattices.Add(lattice);
                    largest = Math.Max(largest, lattice.Nodes.Count);
                }

                NumberedBoard? board = layout.Forms.Where(form => CouldBe(lattice, form))
                    .Select(form => BoardCandidate.Find(lattice, form, outlines, tree, markers, cancellation)).FirstOrDefault(found => found is not null);
                best = board?.Merit > (best?.Merit ?? 0) ? board : best;
                if (lattice.Nodes.Count >= BoardCandidate.FewDots)
                {
                    Visit(lattice.Nodes.Select(node => node.Dot), 1);
                    Visit(board?.Dots.Length >= BoardCandidate.FewDots && !MayHoldMarker(lattice) ? board.Dots : [], VisitsInAll);
                    break;
                }
            }
        }

        return best;

        void Visit(IEnumerable<int> members, int times)
        {
            foreach (int dot in members)
            {
                visits[dot] += times;
                grower.IsRetired[dot] = visits[dot] >= VisitsInAll;
            }
        }
    }

    /// <summary>Clutter adds a fringe to a board's lattice, but not several times its dots.</summary>
    private static bool CouldBe(Lattice lattice, BoardLayout layout) =>
        lattice.Nodes.Count >= layout.Count && lattice.Nodes.Count <= 2 * layout.Count + 40;

    /// <summary>A marker among the first dots is mistaken for perspective, so another seed may do better.</summary>
    private static bool MayHoldMarker(Lattice lattice) => lattice.Nodes.Take(4).Any(node => Math.Abs(Math.Log(node.Outline.Radius / lattice.Nodes[0].Outline.Radius)) > 0.1);

    /// <summary>Every index once, in long strides, so that successive seeds lie in different parts of the image.</summary>
    private static IEnumerable<int> Scatter(int count)
    {
        const long prime = 2_654_435_761;
        for (int i = 0; i < count; i++)
        {
            yield return (int)((count / 2 + i * prime) % count);
        }
    }
}
