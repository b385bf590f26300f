using EllipseFit.Detection.Search;
using EllipseFit.Geometry;
using EllipseFit.Optics;

namespace EllipseFit.Detection.Masks;

/// <summary>Parts a region of a mask that is several overlapping objects.</summary>
internal sealed class MaskClump(MaskRegion region, MaskRegions regions, Shape shape, CancellationToken cancellation)
{
    // The parts must account for this share of the edge, and each part's hidden outline must lie this far within the region.
    private const double LeastExplained = 0.8, LeastWithin = 0.9;

    // A rough arc may join others if that makes their departure no more than so many times greater.
    private const double MostRoughening = 1.5;

    // Only the nearest arcs are tried, so that the time rises in proportion to a crowd's size.
    private const int MostCandidates = 24;

    // In pixels: an inscribed disc is centred on a pixel, so its object's edge may lie this much further out.
    private const double DiscSlack = 1.5;

    private const int Rounds = 4, Samples = 48;

    /// <summary>The parts, or none if the region has no notches or they do not explain it.</summary>
    public List<CrackFit> Split()
    {
        // Between packed objects the arcs are too short to pair off, but the gaps pin each object from all sides.
        Crack[][] arcs = [.. region.Contours.SelectMany((contour, index) => Notches.Arcs(contour, isHole: index > 0)).OrderByDescending(arc => arc.Length)];
        return arcs.Length < 2 ? []
            : region.Contours.Count > 2 && FromDiscs() is [_, _, ..] packed ? packed
            : FromArcs(arcs) is [_, _, ..] joined ? joined
            : [];
    }

    private static Crack Middle(Crack[] arc) => arc[arc.Length / 2];

    /// <summary>Arcs of one convex outline each lie on the inner side of the other's chord.</summary>
    private static bool Face(Crack[] one, Crack[] other) =>
        Math.Min(Notches.Depth(one[0], one[^1], Middle(other)), Notches.Depth(other[0], other[^1], Middle(one))) > -Notches.GridDepth;

    private OutlineIndex Index(IEnumerable<Crack> cracks)
    {
        OutlineIndex index = new(region.Bounds);
        foreach (Crack crack in cracks)
        {
            index.Add(Outline.Circle(crack.X, crack.Y, 0.5).Bounds(0));
        }

        return index;
    }

    /// <summary>Joins each arc, the longest first, with those that share an outline with it.</summary>
    private List<CrackFit> FromArcs(Crack[][] arcs)
    {
        (OutlineIndex index, bool[] isTaken, List<CrackFit> parts) = (Index(arcs.Select(Middle)), new bool[arcs.Length], []);
        foreach (int seed in Enumerable.Range(0, arcs.Length).Where(arc => !isTaken[arc]))
        {
            // An arc of a twelfth of a turn has the far side of its outline within three of its lengths.
            Crack middle = Middle(arcs[seed]);
            List<int> members = [seed], others =
            [
                .. index.Near(Outline.Circle(middle.X, middle.Y, 3 * arcs[seed].Length).Bounds(0), []).Where(arc => arc != seed && !isTaken[arc] && Face(arcs[seed], arcs[arc]))
                    .OrderBy(arc => double.Hypot(Middle(arcs[arc]).X - middle.X, Middle(arcs[arc]).Y - middle.Y)).Take(MostCandidates),
            ];
            CrackFit? fit = CrackFit.Of(arcs[seed], shape);
            while (others.Select(arc => (Arc: arc, Fit: CrackFit.Of([.. members.Append(arc).SelectMany(member => arcs[member])], shape)))
                .Where(pair => pair.Fit is not null && (MaskChecks.IsExact(pair.Fit) || pair.Fit.Departure < MostRoughening * fit?.Departure) && IsPart(pair.Fit))
                .OrderBy(pair => Math.Max(1, pair.Fit!.ChiSquare) / Math.Sqrt(pair.Fit.Share)).FirstOrDefault() is (int best, CrackFit joined))
            {
                fit = joined;
                members.Add(best);
                others.Remove(best);
            }

            cancellation.ThrowIfCancellationRequested();
            if (fit is not null && IsPart(fit))
            {
                parts.Add(fit);
                members.ForEach(member => isTaken[member] = true);
            }
        }

        return parts.Sum(part => part.Cracks.Count) >= LeastExplained * arcs.Sum(arc => arc.Length) ? parts : [];
    }

    /// <summary>Grows each inscribed disc onto the cracks that face away from it.</summary>
    private List<CrackFit> FromDiscs()
    {
        Crack[] cracks = [.. region.Contours.SelectMany(contour => contour).Where(crack => crack.IsSeen)];
        (OutlineIndex index, HashSet<Crack> taken, List<CrackFit> parts) = (Index(cracks), [], []);
        foreach (Outline disc in InscribedDiscs.Of(region, regions, cancellation))
        {
            cancellation.ThrowIfCancellationRequested();
            (Outline outline, CrackFit? fit) = (disc, null);
            for (int round = 0; round < Rounds && (round == 0 || fit?.Outline.Area < 4 * disc.Area); round++)
            {
                outline = fit?.Outline ?? disc;
                fit = CrackFit.Of([.. index.Near(outline.Bounds(DiscSlack), []).Select(item => cracks[item]).Where(crack => !taken.Contains(crack) && crack.LiesOn(outline, round == 0 ? DiscSlack : 0))], shape, outline);
            }

            if (fit is not null && MaskChecks.IsExact(fit) && fit.Outline.DistanceTo(disc) < disc.Radius && IsPart(fit))
            {
                parts.Add(fit);
                taken.UnionWith(fit.Cracks);
            }
        }

        return taken.Count >= LeastExplained * cracks.Length ? parts : [];
    }

    private bool IsPart(CrackFit fit)
    {
        Outline inner = fit.Outline.Grow(-Math.Min(1 + 2 * fit.Departure, fit.Outline.SemiMinorAxis / 2));
        return MaskChecks.IsDescribed(fit) && fit.Outline.Area < 4 * region.PixelCount && Enumerable.Range(0, Samples).Count(i =>
        {
            (double x, double y) = inner.PointAt(Math.Cos(Math.Tau * i / Samples), Math.Sin(Math.Tau * i / Samples));
            return (regions.At((int)Math.Round(x), (int)Math.Round(y)) ?? region) == region;
        }) >= LeastWithin * Samples;
    }
}
