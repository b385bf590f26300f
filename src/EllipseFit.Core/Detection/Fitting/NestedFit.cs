using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics;
using EllipseFit.Uncertainty;

namespace EllipseFit.Detection;

/// <summary>
/// Fits two edges together where one lies within a few blurs inside the other, so that no plateau parts them. The inner
/// one's contrast is added to the outer one's light.
/// </summary>
internal sealed class NestedFit(Observation observation, CancellationToken cancellation)
{
    // In pixels and in blurs: a thinner wall does not show two edges.
    private const double LeastWall = 1.6, LeastBlurs = 1.8;

    // In the sum of their widths: edges that are further apart do not share a pixel's light.
    private const double Apart = 3;

    // As a share of the wall: how far the middle of two edges may lie from that of their ring.
    private const double LargestShift = 0.25;

    // A foam's cells learn their wall from their neighbours, one cell further in each round.
    private const int Rounds = 3;

    /// <summary>The fits, with each thick ring as its two edges and each close pair of nested edges fitted anew.</summary>
    public List<Solution> Refine(Solution[] solutions, IReadOnlyList<ObjectParameters> starts, Workers workers)
    {
        List<Solution> refined = [.. solutions];
        ObjectParameters[] known = workers.Map(solutions.Length, i => solutions[i].Estimate.HasSize ? solutions[i].Answer : starts[i]);
        (OutlineIndex index, List<int> near, bool[] isPaired) = (new(observation.Area), [], new bool[known.Length]);
        Array.ForEach(workers.Map(known, Reach), index.Add);
        List<int> Near(int own)
        {
            index.Near(Reach(known[own]), near).Remove(own);
            return near;
        }

        bool HasCore(int own)
        {
            bool isAnyClose = false;
            foreach (int other in index.Near(Reach(known[own])))
            {
                isAnyClose |= other != own && AreClose(known[own], known[other]);
            }

            return isAnyClose;
        }

        bool[] hasCore = workers.Map(known.Length, own => !known[own].Interior.HasWall && HasCore(own));
        for (int i = 0; i < known.Length; i++)
        {
            if (hasCore[i] && !isPaired[i] && Near(i) is { Count: > 0 } others && others.FindIndex(other => !isPaired[other] && AreClose(known[i], known[other])) is >= 0 and int at
                && others[at] is int child && Fit([known[i], known[child]], others.Where(other => other != child).Select(other => known[other])) is [Solution outer, Solution inner])
            {
                (refined[i], refined[child], isPaired[i], isPaired[child]) = (outer, inner, true, true);
            }
        }

        foreach ((int ring, Solution[] edges) in SplitRings(solutions, known, Near))
        {
            refined[ring] = edges[0];
            refined.Add(edges[1]);
        }

        return refined;
    }

    /// <summary>The two edges of each ring that shows them, or that touches one that does.</summary>
    private SortedDictionary<int, Solution[]> SplitRings(Solution[] solutions, ObjectParameters[] known, Func<int, List<int>> near)
    {
        SortedDictionary<int, Solution[]> split = [];
        int[] rings = [.. Enumerable.Range(0, known.Length).Where(i => known[i].Interior.HasWall && solutions[i].Estimate.Model is not null)];
        int[] due = Array.FindAll(rings, ring => IsThickRing(solutions[ring]));
        int? Teacher(int ring) => near(ring).Where(other => split.ContainsKey(other) && Math.Abs(known[other].Outline.GapTo(known[ring].Outline)) < 2 * known[other].Wall)
            .OrderBy(other => SizeError(split[other][0])).Cast<int?>().FirstOrDefault();
        for (int round = 0; round < Rounds && due.Length > 0; round++)
        {
            foreach (int ring in due)
            {
                if (Fit(EdgesOf(known[ring]), near(ring).Select(other => known[other])) is Solution[] edges && StaysOn(solutions[ring], edges))
                {
                    (split[ring], known[ring]) = (edges, RingOf(edges[0].Answer, edges[1].Answer));
                }
            }

            due = Array.FindAll(rings, ring => Teacher(ring) is not null);
            foreach (int ring in due.Where(ring => !split.ContainsKey(ring)))
            {
                known[ring] = known[Teacher(ring)!.Value] with { Outline = known[ring].Outline };
            }
        }

        foreach ((int ring, int? teacher) in rings.Where(ring => !split.ContainsKey(ring) && solutions[ring].Estimate.HasSize).Select(ring => (ring, Teacher(ring))).ToArray())
        {
            if (teacher is int other)
            {
                split[ring] = Like(split[other][0], solutions[ring], known[other].Wall);
            }
        }

        return split;
    }

    /// <summary>A phantom beside a ring can draw its two edges away, where it hardly moved the ring itself.</summary>
    private static bool StaysOn(Solution ring, Solution[] edges) => !ring.Estimate.IsUsable
        || double.Hypot(edges[0].Answer.Outline.X + edges[1].Answer.Outline.X - 2 * ring.Answer.Outline.X, edges[0].Answer.Outline.Y + edges[1].Answer.Outline.Y - 2 * ring.Answer.Outline.Y) / 2
            < LargestShift * ring.Answer.Wall;

    private static double SizeError(Solution edge) => Math.Sqrt(edge.Estimate.Covariance[2 * (Outline.Size + 1)]);

    /// <summary>The edges of a ring that shows only its light per length, if its wall is as dark as a neighbour's.</summary>
    private static Solution[] Like(Solution neighbor, Solution ring, double neighborWall)
    {
        double half = ring.Answer.Wall * ring.Answer.Contrast / neighbor.Answer.Contrast / 2;
        ErrorBudget budget = new();
        double doubt = double.Hypot(SizeError(neighbor), half - neighborWall / 2);
        budget.Add([0, 0, doubt, 0, doubt], 1);
        Estimate estimate = budget.Widen(ring.Estimate) with { Wall = null, Flux = null, Interior = Interior.Flat.Name };
        (Measured wall, Measured ground) = (neighbor.Estimate.Foreground, estimate.Background);
        ObjectParameters[] edges = EdgesOf(ring.Answer with { Wall = 2 * half, Foreground = neighbor.Answer.Foreground, Fraction = 0 });
        return
        [
            new(estimate with { Outline = edges[0].Outline, Foreground = wall }, edges[0]),
            new(estimate with { Outline = edges[1].Outline, Foreground = ground, Background = wall }, edges[1]),
        ];
    }

    private static ObjectParameters RingOf(ObjectParameters outer, ObjectParameters inner) =>
        new(inner.Outline.Grow((outer.Outline.Radius - inner.Outline.Radius) / 2), outer.Blur, outer.Foreground, outer.Background)
        {
            Interior = Interior.Ring,
            Wall = outer.Outline.Radius - inner.Outline.Radius,
            Fraction = 1 + inner.Contrast / outer.Contrast,
        };

    private static PixelRegion Reach(ObjectParameters own) => own.Outline.Bounds(3 * own.EdgeWidth + own.Wall);

    private static bool AreClose(ObjectParameters outer, ObjectParameters inner) =>
        !outer.Interior.HasWall && !inner.Interior.HasWall && inner.Outline.Area > 0.1 * outer.Outline.Area && NeighborRules.Encloses(outer, inner)
        && outer.Outline.Grow(-Apart * (outer.EdgeWidth + inner.EdgeWidth)) is var clear && !(clear.IsValid && clear.ShareOf(inner.Outline, 1) > 0.5);

    private static ObjectParameters[] EdgesOf(ObjectParameters ring) =>
    [
        new(ring.Outline.Grow(ring.Wall / 2), ring.Blur, ring.Foreground, ring.Background),
        new(ring.Outline.Grow(-ring.Wall / 2), ring.Blur, new(ring.Background.Value + ring.Fraction * ring.Contrast), ring.Foreground),
    ];

    private bool IsThickRing(Solution solution) => observation.Setup.Interior == Interior.Default && solution.Answer.Interior.HasWall
        && solution.Estimate is { HasSize: true, WallWidth.Value: double wall } && wall > Math.Max(LeastWall, LeastBlurs * solution.Answer.Blur);

    /// <summary>The outer edge and the inner one, or null unless both are usable.</summary>
    private Solution[]? Fit(ObjectParameters[] pair, IEnumerable<ObjectParameters> others)
    {
        if (observation.Setup is not { Foreground: null, Background: null } || pair[1].Outline.SemiMinorAxis < 1)
        {
            return null;
        }

        Level ground = new(pair[0].Background.Value);
        ObjectParameters[] starts = Array.ConvertAll(pair, edge => new ObjectParameters(edge.Outline, Math.Min(pair[0].Blur, pair[1].Blur), new(ground.Value + edge.Contrast), ground));
        Surroundings surroundings = new NeighborRules(observation.Setup.Robust).Around(starts, others.Where(other => NeighborRules.Matters(other, isUsable: true, starts[0])));
        return GroupFit.Run(observation, starts, surroundings, cancellation) is [{ Estimate.IsUsable: true } outer, { Estimate.IsUsable: true } inner]
            && outer.Answer.Interior.Fraction is null && NeighborRules.Encloses(outer.Answer, inner.Answer)
            ? [outer, OnTopOf(outer, inner)]
            : null;
    }

    /// <summary>The inner fit with the levels that are seen on either side of its edge.</summary>
    private Solution OnTopOf(Solution outer, Solution inner)
    {
        (Level wall, Measured seen) = (outer.Answer.Foreground, outer.Estimate.Foreground);
        Level core = new(wall.Value + inner.Answer.Contrast);
        Measured foreground = new(observation.Setup.Scale.ToStored(core.Value), double.Hypot(inner.Estimate.Foreground.Error, seen.Error));
        return inner with { Answer = inner.Answer with { Foreground = core, Background = wall }, Estimate = inner.Estimate with { Foreground = foreground, Background = seen } };
    }
}
