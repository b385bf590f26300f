using EllipseFit.Estimation;
using EllipseFit.Geometry;

namespace EllipseFit.Detection;

/// <summary>
/// Fits many ellipses in one frame. Those that touch are fitted together; the light of other neighbours is taken from
/// their latest estimates, in sweeps until nothing moves. A sweep reads only the one before, so threads cannot change the answer.
/// </summary>
internal sealed class SceneFit(Observation observation, int threads, CancellationToken cancellation)
{
    private const int MostSweeps = 4;

    // In pixels: a neighbour that moved by less changes an ellipse by far less than its error.
    private const double Settled = 0.02;

    // A neighbour with less than this share of an ellipse's contrast is more likely texture than light.
    private const double Faintest = 0.06;

    // One whose edge is this many times wider is shading.
    private const double Softest = 6;

    /// <summary>A solution for each start, in their order. One that ran away has found nothing.</summary>
    public Solution[] Run(IReadOnlyList<Guess> starts)
    {
        Solution[] current = [.. starts.Select(start => new Solution(Estimate.Nothing, start))];
        double[] moved = new double[starts.Count];
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            // What was not found, or ran away, keeps its start as far as its neighbours are concerned.
            Guess[] known = [.. current.Select((solution, i) => IsSane(solution, starts[i]) ? solution.Answer : starts[i])];
            Neighborhood neighborhood = new(known, observation.Area, (a, b) => !IsBlemish(a, b) && !IsBlemish(b, a));
            int[][] due = sweep == 0 ? neighborhood.Groups : [.. neighborhood.Groups.Where(group => IsDisturbed(group, neighborhood, known, moved, current))];
            if (due.Length == 0)
            {
                break;
            }

            Solution[] next = (Solution[])current.Clone();
            bool[] isGone = [.. current.Select((solution, i) => sweep > 0 && !IsSane(solution, starts[i]))];
            ForEach(due, group => FitGroup(group, neighborhood, known, isGone, current, next));
            moved = [.. next.Select((solution, i) => solution == current[i] ? 0 : Change(known[i], solution, starts[i]) + (sweep == 0 ? 0.1 : 0))];
            current = next;
        }

        return DoubtParts([.. current.Select((solution, i) => solution.Estimate.IsUsable || IsSane(solution, starts[i]) ? solution : new(Estimate.Nothing, starts[i]))]);
    }

    /// <summary>An ellipse that runs into something of its own brightness and no clear shape may be just a part of that thing.</summary>
    private Solution[] DoubtParts(Solution[] solutions)
    {
        Neighborhood neighborhood = new(Array.ConvertAll(solutions, solution => solution.Answer), observation.Area);
        bool IsPartOf(Solution own, Solution other) => !other.Estimate.IsUsable && Matters(other.Answer, false, own.Answer) && other.Answer.Contrast / own.Answer.Contrast > 0.5
            && !IsBlemish(other.Answer, own.Answer) && other.Answer.Outline.Area > 0.15 * own.Answer.Outline.Area
            && own.Answer.Outline.GapTo(other.Answer.Outline) < 0.3 && !Neighborhood.Encloses(other.Answer.Outline, own.Answer.Outline);
        return [.. solutions.Select((own, i) => own.Estimate.Model is not null && neighborhood.Of(i).Any(other => IsPartOf(own, solutions[other]))
            ? own with { Estimate = own.Estimate with { Flags = own.Estimate.Flags | FitFlags.PoorFit } }
            : own)];
    }

    private static bool IsSane(Solution solution, Guess start) =>
        Drift(solution, start) < start.Outline.SemiMajorAxis + start.EdgeWidth;

    private static bool HasSlipped(Solution solution, Guess start) => !solution.Estimate.IsUsable && Drift(solution, start) > 0.3 * start.Outline.Radius + start.EdgeWidth;

    private static double Drift(Solution solution, Guess start) =>
        solution.Estimate.Model is null ? double.PositiveInfinity : solution.Answer.Outline.DistanceTo(start.Outline);

    private static double Change(Guess before, Solution after, Guess start) => !IsSane(after, start)
        ? before.Outline.Radius
        : before.Outline.DistanceTo(after.Answer.Outline) + Math.Abs(before.Blur - after.Answer.Blur) + before.EdgeWidth * Math.Abs(after.Answer.Contrast / before.Contrast - 1);

    /// <summary>How much of a neighbour's edge lies on an ellipse's own: 1 where they touch.</summary>
    private static double Coupling(Guess own, Guess neighbor)
    {
        double gap = Math.Max(0, own.Outline.GapTo(neighbor.Outline));
        double overlap = Math.Exp(-gap * gap / (2 * (own.EdgeWidth * own.EdgeWidth + neighbor.EdgeWidth * neighbor.EdgeWidth)));
        return overlap * Math.Abs(neighbor.Contrast / own.Contrast);
    }

    /// <summary>False for a neighbour that is more likely texture or shading, or far larger and not yet shown to be an ellipse.</summary>
    private static bool Matters(Guess other, bool isUsable, Guess own) =>
        Math.Abs(other.Contrast) > Faintest * Math.Abs(own.Contrast) && other.EdgeWidth < Softest * own.EdgeWidth
        && (isUsable || other.Outline.Area < 12 * own.Outline.Area);

    private static bool IsDisturbed(int[] group, Neighborhood neighborhood, Guess[] known, double[] moved, Solution[] current) =>
        group.Any(member => current[member].Estimate.IsUsable
            && neighborhood.Of(member).Any(other => !group.Contains(other) && moved[other] * (0.03 + 0.3 * Coupling(known[member], known[other])) > Settled));

    private void FitGroup(int[] group, Neighborhood neighborhood, Guess[] known, bool[] isGone, Solution[] current, Solution[] next)
    {
        int[] members = [.. group.Where(member => !isGone[member])];
        if (members.Length == 0)
        {
            return;
        }

        List<Guess> neighbors = [];
        List<Outline> obstacles = [];
        Outline? enclosure = null;
        foreach (int other in members.SelectMany(neighborhood.Of).Distinct().Where(other => !isGone[other] && !group.Contains(other)))
        {
            Guess guess = known[other];
            if (!Matters(guess, current[other].Estimate.IsUsable, known[members[0]]))
            {
                continue;
            }

            if (Neighborhood.Encloses(guess.Outline, known[members[0]].Outline))
            {
                enclosure = guess.Outline.Area > enclosure?.Area ? enclosure : guess.Outline.Grow(-Math.Min(2.5 * guess.EdgeWidth, 0.3 * guess.Outline.SemiMinorAxis));
            }
            else if (members.Any(member => Neighborhood.Encloses(known[member].Outline, guess.Outline) || IsBlemish(guess, known[member])))
            {
                obstacles.Add(guess.Outline.Grow(2.5 * guess.EdgeWidth));
            }
            else
            {
                neighbors.Add(guess);
            }
        }

        Surroundings surroundings = new(neighbors, obstacles, IsCluttered: true) { Enclosure = enclosure };
        Solution[] solutions = JointFit.Run(observation, Array.ConvertAll(members, member => known[member]), surroundings, cancellation);
        for (int i = 0; i < members.Length; i++)
        {
            if (members.Length + neighbors.Count > 1 && HasSlipped(solutions[i], known[members[i]]))
            {
                // Their light is not what the model says, so it is safer left out.
                IEnumerable<Guess> others = members.Where(other => other != members[i]).Select(other => known[other]).Concat(neighbors);
                Surroundings masked = surroundings with { Neighbors = [], Obstacles = [.. obstacles, .. others.Select(other => other.Outline.Grow(1.5 * other.EdgeWidth))] };
                Solution alone = JointFit.Run(observation, [known[members[i]]], masked, cancellation)[0];
                solutions[i] = Drift(alone, known[members[i]]) < Drift(solutions[i], known[members[i]]) ? alone : solutions[i];
            }

            Estimate estimate = solutions[i].Estimate;
            bool isOverlapping = estimate.Model is not null && (members.Length > 1 || neighbors.Any(neighbor => Coupling(solutions[i].Answer, neighbor) > 0.02));
            next[members[i]] = isOverlapping ? solutions[i] with { Estimate = estimate with { Flags = estimate.Flags | FitFlags.Overlapping } } : solutions[i];
        }
    }

    /// <summary>Whether a robust fit takes a neighbour for a glint or dust on its outline, whose light may hide the ellipse's.</summary>
    private bool IsBlemish(Guess other, Guess own) => observation.Setup.Robust && other.Outline.Area < 0.4 * own.Outline.Area && own.Outline.GapTo(other.Outline) < 0;

    private void ForEach(int[][] groups, Action<int[]> fit)
    {
        if (threads == 1 || groups.Length < 4)
        {
            Array.ForEach(groups, fit);
        }
        else
        {
            Parallel.ForEach(groups, new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellation }, fit);
        }
    }
}
