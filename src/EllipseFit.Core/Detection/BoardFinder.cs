using EllipseFit.Detection.Boards;
using EllipseFit.Estimation;
using EllipseFit.Geometry;

namespace EllipseFit.Detection;

/// <summary>
/// Orders a board among a scene's ellipses. Where the search missed some dots, as it may where they are tiny or crowded,
/// they are fitted from where their lattice puts them. The pixels must still show each one.
/// </summary>
internal sealed class BoardFinder(Observation observation, FindOptions options, CancellationToken cancellation)
{
    // Each round reaches one dot further into a part that was missed whole.
    private const int MostRounds = 12;

    /// <summary>The board's dots with their places, row by row.</summary>
    /// <exception cref="BoardNotFoundException">No such board is there.</exception>
    public List<Solution> Find(List<Solution> found, BoardLayout layout)
    {
        int seen = found.Count;
        Lattice? largest = null;
        List<Solution> best = [];
        for (int round = 0; round <= MostRounds; round++)
        {
            (NumberedBoard? board, Lattice? lattice) = Order(found, layout);
            if (board?.Dots.Length > best.Count)
            {
                best = [.. board.Dots.Zip(board.Places, (item, place) => found[item] with { Place = place })];
                if (best.Count == layout.Count)
                {
                    break;
                }
            }

            if (lattice is null || lattice.Nodes.Count <= largest?.Nodes.Count)
            {
                break;
            }

            (largest, seen) = (lattice, Math.Max(seen, found.Count));
            if (lattice.Nodes.Count > 2 * layout.Count || Extend(lattice, found, layout.Partial) is not List<Solution> more)
            {
                break;
            }

            found = more;
        }

        return best.Count > 0 ? best : throw new BoardNotFoundException(LatticeReport.Explain(layout, seen, largest));
    }

    /// <summary>A hollow dot is as large as its outer edge.</summary>
    private static Outline OuterEdge(Solution dot) => dot.Estimate.Outline.Grow((dot.Estimate.WallWidth?.Value ?? 0) / 2);

    /// <summary>The ellipse with the moments of a dot's blurred light.</summary>
    private static Outline AsSeen(ObjectParameters dot)
    {
        double spread = 4 * dot.EdgeWidth * dot.EdgeWidth;
        return dot.Outline.AddToSquare(spread, 0, spread);
    }

    /// <summary>The sizes of unresolved dots scatter too much to compare, so where they defeat the lattice it goes by the dots' light.</summary>
    private BoardSearch Order(List<Solution> found, BoardLayout layout)
    {
        BoardSearch By(Func<Solution, Outline> outline) => BoardOrdering.Order(
            [.. found.Select(outline)], layout, cancellation, item => new(found[item].IsBright, found[item].Estimate.HasCenter, found[item].Estimate.Wall is not null), observation.Area);

        static (int, int) Rank(BoardSearch search) => (search.Board?.Dots.Length ?? 0, search.Largest?.Nodes.Count ?? 0);

        BoardSearch search = By(OuterEdge);
        return search.Board?.Dots.Length != layout.Count && found.Exists(dot => dot.Estimate.Flags.HasFlag(FitFlags.Unresolved))
            ? new[] { search, By(dot => AsSeen(dot.Answer)) }.MaxBy(Rank)
            : search;
    }

    /// <summary>The scene fitted again with a dot on each empty site that shows one, or null if there is no such site.</summary>
    /// <param name="isPartial">The border cuts many dots of such a board, and they are not worth fitting the scene again.</param>
    private List<Solution>? Extend(Lattice lattice, List<Solution> found, bool isPartial)
    {
        ObjectParameters[] added = [.. lattice.Nodes.SelectMany(node => Site.Steps.Select(step => node.Site + step)).Distinct()
            .Select(site => lattice[site] is null && lattice.Predict(site) is Prediction prediction ? StartAt(prediction, found[prediction.Neighbour.Dot].Answer) : null)
            .OfType<ObjectParameters>().Where(start => !isPartial || observation.Area.Contains(start.Outline.Bounds(0)))];
        if (added.Length == 0)
        {
            return null;
        }

        // What lay on such a site was a misreading of it, unless it is a sound ellipse that only the lattice refused.
        HashSet<int> members = [.. lattice.Nodes.Select(node => node.Dot)];
        ObjectParameters[] kept = [.. found.Where((other, item) => members.Contains(item) || other.Estimate.IsUsable || !Array.Exists(added, start => start.Outline.GapTo(other.Answer.Outline) < 0))
            .Select(other => other.Answer)];
        ObjectParameters[] starts = [.. kept, .. added.Where(start => !Array.Exists(kept, other => other.Outline.DistanceTo(start.Outline) < start.Outline.Radius))];
        Solution[] solutions = new FrameFit(observation, options.Threads, cancellation).Run(starts);
        return Findings.Among([.. solutions.Where((solution, item) => item < kept.Length || solution.Estimate.IsEllipse)], observation.Area, options);
    }

    /// <summary>The neighbour moved to a site, if the pixel there stands out about as its own middle does.</summary>
    private ObjectParameters? StartAt(Prediction site, ObjectParameters neighbour)
    {
        Outline outline = neighbour.Outline.Resize(Math.Clamp(site.Radius / neighbour.Outline.Radius, 0.8, 1.25)) with { X = site.Point.Real, Y = site.Point.Imaginary };
        double Height(Outline at) => observation.Nearest(at.X, at.Y) - neighbour.Background.Value;
        return Height(outline) / Height(neighbour.Outline) > 0.4 ? neighbour with { Outline = outline, Size = null } : null;
    }
}
