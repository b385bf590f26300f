using EllipseFit.Estimation;
using EllipseFit.Numerics;
using EllipseFit.Uncertainty;

namespace EllipseFit.Detection;

/// <summary>
/// Fits many ellipses in one frame. Those that touch are fitted together; the light of other neighbours is taken from
/// their latest estimates, in sweeps until nothing moves. A sweep reads only the one before, so threads cannot change the answer.
/// </summary>
internal sealed partial class FrameFit(Observation observation, int threads, CancellationToken cancellation)
{
    private const int MostSweeps = 4;

    // In a crowd each fit's background takes up what its neighbours have wrong, so the sweeps close in slowly.
    // Those that leave only noise, or lie beside one that does, get more of them, until a neighbour moves them by less than this share of their error.
    private const int MostCrowdSweeps = 14;
    private const double SettledErrors = 0.25;

    // How often what the objects share may change.
    private const int MostLessons = 3;

    // In pixels: a neighbour that moves an ellipse by less is far inside its error.
    private const double Settled = 0.02;

    // In pixels: a start counts as this far off at least, since some neighbours are heeded only once they are fitted.
    private const double StartDoubt = 0.1;

    // From this coupling on, a neighbour's light is worth a flag.
    private const double Overlapping = 0.02;

    private readonly NeighborRules rules = new(observation.Setup.Robust);
    private readonly Workers workers = new(threads, cancellation);

    // As the last run left them.
    private (FrameOptics? Optics, List<double[]>? Doubts) shared;

    /// <summary>A solution for each start, in their order. One that ran away has found nothing, or only its start if that was plain.</summary>
    /// <param name="earlier">Fits that were made without these starts. They follow them in the answer, and are made again where the starts disturb them.</param>
    public Solution[] Run(IReadOnlyList<ObjectParameters> starts, IReadOnlyList<Solution>? earlier = null)
    {
        Member[] members =
        [
            .. workers.Map(starts, start => new Member(start, Nothing(start), IsFitted: false, Moved: 0)),
            .. workers.Map(earlier ?? [], fit => new Member(fit.Answer, fit with { Evidence = null }, IsFitted: true, Moved: 0)),
        ];

        // What many objects have settled, a few more do not change.
        (FrameOptics? optics, List<double[]>? doubts) = members.Count(member => member.IsUsable) > starts.Count ? shared : default;
        Neighborhood? settled = null;
        for (int sweep = 0, lessons = 0, waits = 0; sweep < MostCrowdSweeps + lessons; sweep++)
        {
            Neighborhood neighborhood = new(workers.Map(members, member => member.Known), observation.Area, rules, workers);
            optics ??= sweep == 0 && neighborhood.Groups.Length > 1 ? Foresee(neighborhood, members) : null;
            bool mayBeDisturbed = sweep > 0 && sweep < MostSweeps + lessons + waits;
            int[][] due = [.. workers.Where(neighborhood.Groups, group => IsDue(group, neighborhood, members, mayBeDisturbed))];
            if (due.Length == 0)
            {
                settled = neighborhood;
                break;
            }

            // In reading order, each fit finds its pixels and its neighbours still in the processor's cache.
            Array.Sort(workers.Map(due, group => Math.Floor(members[group[0]].Start.Outline.Y / 32) * observation.Area.Right + members[group[0]].Start.Outline.X), due);
            members = Sweep(due, neighborhood, members, optics);

            // Light that the neighbours still have wrong would pass for a halo.
            if (optics is { IsSettled: false } && sweep < MostCrowdSweeps - MostSweeps
                && 3 * CountCreeping(due, neighborhood, members, onlyQuiet: sweep >= MostSweeps / 2) > neighborhood.Groups.Length)
            {
                waits++;
            }
            else if (optics is { IsSettled: false })
            {
                optics = optics with { ToneDoubt = FrameTone.Doubt(observation.Setup.Tone, Array.ConvertAll(members, member => member.Solution)) };
                FrameOptics? learnt = Learn(neighborhood, members, optics);
                lessons += learnt is null ? 0 : 1;
                optics = (learnt ?? optics) with { IsSettled = learnt is null || lessons == MostLessons };
            }
        }

        Solution[] solutions = DoubtParts(workers.Map(members, Conclude), settled);
        shared = (optics is null ? null : optics with { IsSettled = true }, doubts ??= optics?.Judge(solutions, workers).Doubts);
        return doubts is null ? solutions : workers.Map(solutions, solution => FrameOptics.Widen(solution, doubts));
    }

    private static Solution Nothing(ObjectParameters start) => new(Estimate.Nothing, start);

    private static double Drift(Solution solution, ObjectParameters start) =>
        solution.Estimate.Model is null ? double.PositiveInfinity : solution.Answer.Outline.DistanceTo(start.As(solution.Answer.Interior).Outline);

    private static bool IsDue(int[] group, Neighborhood neighborhood, Member[] members, bool mayBeDisturbed)
    {
        foreach (int own in group)
        {
            if (!members[own].IsFitted || members[own].Lead is not null || (mayBeDisturbed && members[own].IsDue))
            {
                return true;
            }

            foreach (int other in neighborhood.Of(own))
            {
                // One that has come so near that it joins the group was not fitted along with it.
                bool isOfGroup = group.Length > 1 && group.Contains(other);
                if (MayRecover(members[own], members[other]) || (!isOfGroup && IsCreeping(members[own], members[other], onlyQuiet: true))
                    || (mayBeDisturbed && members[own].IsUsable && (isOfGroup ? !members[own].Group.Contains(other) : IsDisturbed(members[own], members[other]))))
                {
                    return true;
                }
            }
        }

        return false;
    }

    private static bool IsDisturbed(Member own, Member other) => other.Moved > 0 && other.Moved * Pull(own.Known, other.Known) > Settled;

    /// <summary>How far an ellipse follows a neighbour's move. Of two that lie one inside the other, each only keeps clear of the other's edge.</summary>
    private static double Pull(ObjectParameters own, ObjectParameters other) =>
        NeighborRules.Coupling(own, other) is var coupling && coupling > Overlapping && (NeighborRules.Encloses(own, other) || NeighborRules.Encloses(other, own)) ? 0.01 : 0.03 + 0.3 * coupling;

    private static bool IsCreeping(Member own, Member other, bool onlyQuiet) =>
        other.Moved > 0 && own.Solution is { Estimate.IsUsable: true } solution && (solution.ResidualsAreNoise || other.Solution.ResidualsAreNoise || !onlyQuiet) && solution.Estimate.Flags.HasFlag(FitFlags.Overlapping)
        && other.Moved * NeighborRules.Coupling(solution.Answer, other.Known) > SettledErrors * Math.Sqrt(solution.Estimate.Covariance[0]);

    /// <summary>A crowd comes right from its border inwards, so a failed fit gets another try when an exact one beside it has moved.</summary>
    private static bool MayRecover(Member own, Member other) =>
        own is { IsUsable: false, IsGone: false, Solution.Estimate.IsEllipse: false } && other is { IsUsable: true, Solution.ResidualsAreNoise: true }
        && other.Moved * NeighborRules.Coupling(own.Known, other.Known) > Settled;

    private int CountCreeping(int[][] groups, Neighborhood neighborhood, Member[] members, bool onlyQuiet) => workers.Where(groups, group =>
        Array.Exists(group, own => members[own].Lead is not null || Array.Exists(neighborhood.Of(own), other => !group.Contains(other) && IsCreeping(members[own], members[other], onlyQuiet)))).Count;

    private Solution Conclude(Member member) =>
        member.IsUsable ? member.Solution
        : member.Start.IsPlain && Drift(member.Solution, member.Start) > 0.5 * member.Start.Outline.Radius + member.Start.EdgeWidth
            ? new(Estimate.Rough(member.Start.Outline, observation), member.Start)
        : member.HasStrayed ? Nothing(member.Start)
        : member.Solution;

    /// <param name="neighborhood">Null if the fits have moved since it was last made.</param>
    private Solution[] DoubtParts(Solution[] solutions, Neighborhood? neighborhood)
    {
        neighborhood ??= new(Array.ConvertAll(solutions, solution => solution.Answer), observation.Area, rules, workers);
        bool IsPart(int own) => Array.Exists(neighborhood.Of(own), other => NeighborRules.MayBeHalves(solutions[own].Answer, solutions[other].Answer)
            || (!solutions[other].Estimate.IsUsable && rules.MayBePartOf(solutions[own].Answer, solutions[other].Answer)));
        return workers.Map(solutions.Length, own => solutions[own] is { Estimate.Model: not null } part && IsPart(own) ? part with { Estimate = part.Estimate.Fail(ShapeChecks.Fragment) } : solutions[own]);
    }

    private Member[] Sweep(int[][] groups, Neighborhood neighborhood, Member[] members, FrameOptics? optics)
    {
        Member[] next = workers.Map(members, member => member is { Moved: 0, IsDue: false } ? member : member with { Moved = 0, IsDue = false });
        workers.For(groups.Length, group => FitGroup(groups[group], neighborhood, members, optics, next));
        return next;
    }

    private void FitGroup(int[] group, Neighborhood neighborhood, Member[] members, FrameOptics? optics, Member[] next)
    {
        int[] present = Array.FindAll(group, own => !members[own].IsGone);
        if (present.Length == 0)
        {
            return;
        }

        ObjectParameters[] starts = Array.ConvertAll(present, own => members[own].Known);
        List<ObjectParameters> others = [];
        foreach (int own in present)
        {
            foreach (int other in neighborhood.Of(own))
            {
                if (Array.IndexOf(group, other) < 0 && members[other] is { IsGone: false, Known: var known } && NeighborRules.Matters(known, members[other].IsUsable, starts[0])
                    && (present.Length == 1 || !others.Contains(known, ReferenceEqualityComparer.Instance)))
                {
                    others.Add(known);
                }
            }
        }

        Surroundings surroundings = rules.Around(starts, others) with { Optics = optics };
        Solution[] solutions = GroupFit.Run(observation, starts, surroundings, cancellation);
        for (int i = 0; i < present.Length; i++)
        {
            Solution solution = Steady(solutions[i], starts[i], starts, surroundings);
            bool isOverlapping = starts.Length > 1 || surroundings.Neighbors.Any(neighbor => NeighborRules.Coupling(solution.Answer, neighbor) > Overlapping);
            solution = isOverlapping && solution.Estimate is { Model: not null } own ? solution with { Estimate = own with { Flags = own.Flags | FitFlags.Overlapping } } : solution;
            next[present[i]] = members[present[i]].After(solution) with { Group = group, IsDue = solution.Evidence is { IsWaiting: true } };
        }
    }

    /// <summary>A fit that slipped among others has met light that is not what the model says, which is safer left out.</summary>
    private Solution Steady(Solution solution, ObjectParameters start, ObjectParameters[] group, Surroundings surroundings)
    {
        if (solution.Estimate.IsUsable || group.Length + surroundings.Neighbors.Count == 1 || Drift(solution, start) <= 0.3 * start.Outline.Radius + start.EdgeWidth)
        {
            return solution;
        }

        IEnumerable<ObjectParameters> others = group.Where(other => !ReferenceEquals(other, start)).Concat(surroundings.Neighbors);
        Surroundings masked = surroundings with { Neighbors = [], Obstacles = [.. surroundings.Obstacles, .. others.Select(other => other.Outline.Grow(1.5 * other.EdgeWidth))] };
        Solution alone = GroupFit.Run(observation, [start], masked, cancellation)[0];
        return Drift(alone, start) < Drift(solution, start) ? alone : solution;
    }
}
