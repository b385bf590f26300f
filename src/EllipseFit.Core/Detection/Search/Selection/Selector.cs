namespace EllipseFit.Detection.Search;

/// <summary>Keeps the proposals that explain a frame's edges best. An edge supports one outline, and what is missing of an outline needs a cause.</summary>
internal sealed class Selector
{
    // Shares of an outline that must show: of anything, of one that nothing covers, and of one in a robust search.
    private const double LeastCoverage = 0.25, LeastAlone = 0.7, LeastRobust = 0.5;

    // Of the part in view, where that is small: the rim of a bite also runs out of the frame, but is not all there.
    private const double LeastCut = 0.85;

    // Of the places where an outline was seen, or hidden: how many may belong to others, and how many must lie under others.
    private const double MostClaimed = 0.35, LeastCovered = 0.6;

    // In shares of the outline: what a misfit of the whole radius costs, and what each halving of the resolution does.
    private const double MisfitCost = 10, LevelCost = 0.04;

    // A thin line is also a step on either side, which says less.
    private const double LineCredit = 0.15;

    // As a share of the radius: spots that lie this close to one outline all round it are a whole edge, as a powder's ring is.
    private const double SpottyMisfit = 0.01;

    private readonly SearchInput input;

    private Selector(SearchInput input) => this.input = input;

    /// <summary>Whether enough of a trace shows for it to be worth reading.</summary>
    public static bool MayStand(Trace trace) => trace.Coverage >= LeastCoverage && (trace.Support >= LeastRobust || trace.Misfit < Arc.LargestMisfit);

    /// <param name="blobs">Proposals that were settled among themselves.</param>
    /// <param name="contours">Proposals from edges, with all their repeats.</param>
    public static List<Blob> Choose(SearchInput input, List<Blob> blobs, List<Blob> contours, SolidObjects solid)
    {
        Selector selector = new(input);
        ProposalIndex known = SharedWalls.Around(new(input.Pyramid.Area, blobs), contours, input.Pyramid.Area);
        List<Blob> chosen = selector.Unrivaled(contours.FindAll(contour => selector.IsOfShape(contour) && !solid.Explain(contour) && !Rivalry.IsExplained(contour, known)));

        // What is dropped covers nothing, which may leave another's gap without a cause.
        for (int before = int.MaxValue; chosen.Count < before;)
        {
            (before, chosen) = (chosen.Count, selector.Accounted(chosen, known));
        }

        return chosen.Count == 0 ? known.All : Rivalry.Merge(known, new(input.Pyramid.Area, chosen));
    }

    private static double Score(Blob blob, int finest)
    {
        Contour contour = blob.Contour!;
        return (contour.Trace.Support + contour.Trace.Coverage) / 2 - MisfitCost * contour.Misfit / contour.Outline.Radius - LevelCost * Math.Log2(contour.Bin) + (blob.Wall > 0 && contour.Bin == finest ? LineCredit : 0);
    }

    /// <summary>Whether the edge at a place on one outline is the edge of another.</summary>
    private static bool Claims(Blob owner, Blob blob, (double X, double Y, double NormalX, double NormalY) place)
    {
        Contour own = owner.Contour!;
        double reach = 1.2 * Math.Max(own.Bin, blob.Contour!.Bin) + 0.8 * Math.Max(owner.Wall, blob.Wall);
        if (!(Math.Abs(own.Outline.SignedDistance(place.X, place.Y)) < reach))
        {
            return false;
        }

        int at = own.PlaceOf(place.X, place.Y);
        double agreement = own.At(at).NormalX * place.NormalX + own.At(at).NormalY * place.NormalY;
        return (own.Trace.Sightings[at] == Sighting.Seen || own.Trace.Support > LeastAlone) && (owner.Wall + blob.Wall > 0 ? Math.Abs(agreement) : agreement * owner.Sign * blob.Sign) > 0.8;
    }

    private bool IsOfShape(Blob blob) => input.Pyramid.Shape.Nearest(blob.Outline).DistanceTo(blob.Outline) < 0.15 * blob.Outline.Radius;

    private bool StandsAlone(Contour contour) =>
        contour.Trace.Support >= (input.Setup.Robust || (contour.Gaps.Count == 0 && contour.Misfit < SpottyMisfit * contour.Outline.Radius) ? LeastRobust : LeastAlone)
        && (contour.Trace.Coverage >= LeastRobust || (contour is { IsExact: true, Trace.Support: >= LeastCut } && contour.Turning >= LeastCoverage));

    /// <summary>The best first, each with the edges that the better ones have left.</summary>
    private List<Blob> Unrivaled(List<Blob> contours)
    {
        (ProposalIndex kept, int finest) = (new(input.Pyramid.Area, []), contours.Count == 0 ? 1 : contours.Min(blob => blob.Contour!.Bin));
        foreach (Blob blob in contours.Where(blob => blob.Contour!.IsExact || StandsAlone(blob.Contour)).OrderByDescending(blob => Score(blob, finest)))
        {
            input.Cancellation.ThrowIfCancellationRequested();
            (Contour contour, Blob[] others) = (blob.Contour!, kept.Near(blob));
            if (contour.Seen.Select(place => contour.At(place)).Count(place => Array.Exists(others, other => Claims(other, blob, place))) <= MostClaimed * contour.Trace.Seen)
            {
                kept.Add(blob);
            }
        }

        return kept.All;
    }

    /// <summary>Those that show enough alone, and those whose missing part lies under others.</summary>
    private List<Blob> Accounted(List<Blob> contours, ProposalIndex known)
    {
        ProposalIndex all = new(input.Pyramid.Area, contours);
        List<Blob> kept = [];
        foreach (Blob blob in contours)
        {
            input.Cancellation.ThrowIfCancellationRequested();
            Contour contour = blob.Contour!;
            Blob[] covers = contour.Gaps.Count == 0 ? [] : [.. all.Near(blob).Concat(known.Near(blob).Where(other => other.Edge.IsTight)).Where(other => MayCover(other, blob))];
            bool IsUnder(int place) => contour.At(place) is var point && Array.Exists(covers, cover => cover.Outline.SignedDistance(point.X, point.Y) < 2 * blob.Edge.Width);

            // An edge that goes under another object ends at that object's outline.
            bool EndsAtCover(int place) => contour.At(place) is var point
                && Array.Exists(covers, cover => Math.Abs(cover.Outline.SignedDistance(point.X, point.Y)) < 4 * blob.Edge.Width + 0.1 * blob.Outline.Radius);
            bool isCovered = covers.Length > 0 && contour.Hidden.Count(IsUnder) >= LeastCovered * contour.Hidden.Count()
                && contour.Gaps.MaxBy(gap => gap.Count) is (int first, int count) && EndsAtCover(first) && EndsAtCover(first + count - 1);
            if (isCovered || StandsAlone(contour))
            {
                kept.Add(blob with { Contour = contour with { IsCovered = isCovered } });
            }
        }

        return kept;
    }

    /// <summary>What lies over a part of an outline reaches beyond it, and does not hold all of it.</summary>
    private static bool MayCover(Blob other, Blob blob) =>
        other.Outline.Grow(2 * blob.Edge.Width).ShareOf(blob.Outline, 1) < 0.8 && blob.Outline.Grow(2 * blob.Edge.Width).ShareOf(other.Outline, 1) < 0.9;
}
