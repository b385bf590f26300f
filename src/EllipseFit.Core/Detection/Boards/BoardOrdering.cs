using EllipseFit.Geometry;

namespace EllipseFit.Detection.Boards;

/// <summary>Picks a calibration board's dots out of all the ellipses in an image, and puts them in order.</summary>
internal static class BoardOrdering
{
    // A lattice that is not the board is grown again from a few other seeds, in case clutter misled it. The limits
    // on how often a dot takes part keep the whole search linear.
    private const int VisitsAsSeed = 3, VisitsInAll = 8;

    /// <summary>The index of each of the board's dots, row by row, or null if no whole board is there; and the largest lattice.</summary>
    /// <param name="dots">Invalid outlines are passed over.</param>
    /// <param name="isBright">Keeps the polarities apart, since the gaps between dots and the halos in them form lattices too.</param>
    public static (int[]? Dots, Lattice? Largest) Order(IReadOnlyList<Outline> dots, BoardLayout layout, CancellationToken cancellation, Func<int, bool>? isBright = null)
    {
        layout.Validate();
        (BoardCandidate? dark, Lattice? darkLattice) = SearchAmong(bright: false);
        (BoardCandidate? light, Lattice? lightLattice) = SearchAmong(bright: true);
        Lattice? largest = lightLattice?.Nodes.Count > (darkLattice?.Nodes.Count ?? 0) ? lightLattice : darkLattice;
        return ((light?.Merit > (dark?.Merit ?? 0) ? light : dark)?.Dots, largest);

        (BoardCandidate?, Lattice?) SearchAmong(bool bright) =>
            Search([.. dots.Select((dot, i) => (isBright?.Invoke(i) ?? false) == bright ? dot : Outline.Undefined)], layout, cancellation);
    }

    private static (BoardCandidate? Best, Lattice? Largest) Search(Outline[] outlines, BoardLayout layout, CancellationToken cancellation)
    {
        DotTree tree = new(outlines);
        LatticeGrower grower = new(outlines, tree, cancellation);
        int[] visits = new int[outlines.Length];
        Lattice? largest = null;
        BoardCandidate? best = null;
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

                largest = lattice.Nodes.Count > (largest?.Nodes.Count ?? 0) ? lattice : largest;
                BoardCandidate? board = CouldBe(lattice, layout) ? BoardCandidate.Find(lattice, layout, outlines, tree, cancellation) : null;
                best = board?.Merit > (best?.Merit ?? 0) ? board : best;
                if (lattice.Nodes.Count >= BoardCandidate.FewDots)
                {
                    Visit(lattice.Nodes.Select(node => node.Dot), 1);
                    Visit(board?.Dots.Length >= BoardCandidate.FewDots && !MayHoldMarker(lattice) ? board.Dots : [], VisitsInAll);
                    break;
                }
            }
        }

        return (best, largest);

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
