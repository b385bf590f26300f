using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Crowds;

/// <summary>Revises a frame's fits by its crowds: adds the members that were missed, and takes out their pieces and the gaps between them.</summary>
internal sealed class CrowdFit(SearchInput input, List<Blob> blobs, Mottles mottles, FrameFit together)
{
    // As a share of the radius: a fit that ends further than this from a rim is of something else.
    private const double Agreement = 0.3;

    // In pixels: the search for edges sees a larger thing well, and a joint fit of several would take seconds.
    private const double LargestFitted = 60;

    // Of the contrast to the crowd's ground: the background of a fit with less has taken up neighbours that nobody found.
    private const double LeastContrast = 0.5;

    // Of a crowd: where more are fitted afresh, the rest have learnt their optics and their light from fits that were wrong.
    private const double MostAfresh = 0.2;

    public Solution[] Complete(Solution[] solutions)
    {
        (Observation observation, Pyramid pyramid, FitSetup setup, Workers workers) = (input.Observation, input.Pyramid, input.Setup, input.Workers);
        solutions = workers.Map(solutions, fit => Doublets.Doubt(input, fit));
        if (setup.Interior.HasWall || EdgeAccount.IsSettled(pyramid, solutions, workers))
        {
            return solutions;
        }

        FitIndex usable = new(solutions.Where(fit => fit.Estimate.IsUsable), observation.Area);
        Crowd crowd = new(input, input.ClearAmong(blobs), mottles, usable, Array.FindAll(solutions, IsTraceable));
        Impostors impostors = new(pyramid, crowd, usable);
        (List<Solution> phantoms, List<Solution> others) = workers.Split(solutions, impostors.IsExplainedAway);
        Solution[] kept = workers.Map(others, impostors.Doubt);
        FitIndex sized = new(kept.Where(fit => fit.Estimate.HasSize), observation.Area), dropped = new(phantoms.Where(fit => fit.Estimate.Model is not null), observation.Area);
        List<Rim> missed = workers.Where(crowd.Members, member => !sized.Near(member.Outline, 0).Any(fit => Crowd.AreRivals(fit.Answer.Outline, member.Outline)));

        (List<Solution> stale, List<Solution> sound) = SplitStale(Array.FindAll(kept, fit => !IsLeft(fit)), crowd, missed, dropped);
        if (missed.Count + stale.Count == 0)
        {
            return kept;
        }

        Dictionary<Rim, double> grounds = Grounds.Of(crowd, workers);
        ObjectParameters StartOf(Rim member) => RimEstimate.ToStart(member, grounds[member], pyramid.Scale, setup);
        List<Solution> traced = missed.FindAll(member => member.Outline.Radius > LargestFitted).ConvertAll(member => RimEstimate.ToSolution(member, StartOf(member), observation));
        missed.RemoveAll(member => member.Outline.Radius > LargestFitted);
        List<ObjectParameters> starts = [.. missed.Concat(stale.Select(fit => MemberOf(fit, crowd)!)).Select(StartOf)];
        if (starts.Count == 0)
        {
            return [.. kept, .. traced];
        }

        Solution[] fits = together.Run(starts, sound);
        return
        [
            .. missed.Select((member, i) => Holds(fits[i], starts[i]) && fits[i].Answer.Contrast / starts[i].Contrast > LeastContrast ? fits[i] : RimEstimate.ToSolution(member, starts[i], observation)),
            .. stale.Select((before, i) => fits[missed.Count + i] is var after && (Holds(after, before.Answer) || (after.Estimate.IsUsable && Holds(after, starts[missed.Count + i]))) ? after : before),
            .. sound.Zip(fits[starts.Count..], (before, after) => !ReferenceEquals(after.Answer, before.Answer) && Holds(after, before.Answer) ? after : before),
            .. kept.Where(IsLeft),
            .. traced,
        ];
    }

    /// <summary>The members that may have gone too far astray to go on from, as beside a phantom or without a neighbour, and the other fits.</summary>
    private (List<Solution> Stale, List<Solution> Sound) SplitStale(Solution[] fits, Crowd crowd, List<Rim> missed, FitIndex dropped)
    {
        HashSet<Rim> isMissed = new(missed, ReferenceEqualityComparer.Instance);
        bool IsMember(Solution fit) => fit.Answer.Outline.Radius <= LargestFitted && MemberOf(fit, crowd) is not null;
        bool WasMisled(Solution fit) =>
            dropped.Near(fit.Answer.Outline, fit.Answer.EdgeWidth).Any(phantom => Misleads(phantom, fit)) || crowd.Near(fit.Answer.Outline, 2 * fit.Answer.EdgeWidth).Any(isMissed.Contains);
        (List<Solution> stale, List<Solution> sound) = input.Workers.Split(fits, fit => (fit.Estimate.Model is null || WasMisled(fit)) && IsMember(fit));
        if (stale.Count + missed.Count > MostAfresh * crowd.Members.Count)
        {
            (List<Solution> misled, sound) = input.Workers.Split(sound, fit => fit.Estimate.Flags.HasFlag(FitFlags.Overlapping) && IsMember(fit));
            stale.AddRange(misled);
        }

        return (stale, sound);
    }

    private static Rim? MemberOf(Solution fit, Crowd crowd) => fit.Answer.Interior.HasWall ? null : crowd.MemberAt(fit.Answer.Outline, fit.Sign);

    /// <summary>Whether a fit takes no part in the crowd's.</summary>
    private static bool IsLeft(Solution fit) => !fit.Estimate.HasSize || (fit.Answer.Outline.Radius > LargestFitted && !fit.Estimate.IsUsable);

    private static bool IsTraceable(Solution fit) => fit.Answer.Outline is { IsValid: true, SemiMinorAxis: > 2 };

    private static bool Misleads(Solution phantom, Solution fit) =>
        NeighborRules.Matters(phantom.Answer, phantom.Estimate.IsUsable, fit.Answer) && phantom.Answer.Outline.GapTo(fit.Answer.Outline) < 3 * fit.Answer.EdgeWidth;

    private static bool Holds(Solution fit, ObjectParameters start) =>
        fit.Estimate.HasSize && fit.Answer.Outline.DistanceTo(start.Outline) < Agreement * start.Outline.Radius;
}
