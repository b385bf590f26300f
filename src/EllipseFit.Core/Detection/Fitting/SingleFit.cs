using EllipseFit.Detection.Robust;
using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;

namespace EllipseFit.Detection;

/// <summary>Picks the one object of a frame that is to be measured: it fits the candidates in their order until one is an ellipse.</summary>
internal sealed class SingleFit(SearchedFrame frame)
{
    // An ellipse is preferred to a more prominent thing that is none, unless it is a speck beside that thing.
    private const double LeastProminence = 0.1;

    private const int MostAttempts = 8;

    private readonly ProposalFit fit = new(frame);
    private readonly SearchInput input = frame.Input;

    /// <param name="lone">A fit that was already made of the frame as one ellipse.</param>
    public Solution? MostProminent(Solution? lone) =>
        (input.Setup.Robust && new RobustFit(frame).Largest() is { Estimate.IsUsable: true } robust && IsWanted(robust) ? robust : null)
        ?? FirstEllipse(ByProminence(lone).Where(IsWanted))
        ?? (Rough() is Solution rough && IsWanted(rough) ? rough : null);

    /// <summary>The object that a start means, and never another.</summary>
    public Solution? Near(Outline initial)
    {
        // The edges of a ring are no objects of their own.
        WallSearch? walls = WallSearch.For(input);
        IEnumerable<Blob> starts = PointedStarts.Of(input.Pyramid, initial, frame.Blobs, input.Setup)
            .Select(blob => blob.Wall > 0 ? blob : walls?.Near(blob.Outline, blob.Edge.Width) ?? blob);
        return input.Setup.Robust
            ? new RobustFit(frame).Near(initial, starts.FirstOrDefault())
            : FirstEllipse(starts.Select(blob => fit.Of(blob)).Where(solution => PointedStarts.Match(initial, solution.Answer.Outline) > 0));
    }

    /// <summary>The first fit that found an ellipse, or else the first that found anything.</summary>
    private static Solution? FirstEllipse(IEnumerable<Solution> attempts)
    {
        Solution? flagged = null;
        foreach (Solution attempt in attempts)
        {
            Estimate estimate = attempt.Estimate;

            // A sliver among others may be the horn of something that is no ellipse.
            if (estimate.IsUsable || (estimate.IsEllipse && !estimate.Flags.HasFlag(FitFlags.Overlapping)))
            {
                return attempt;
            }

            bool isBetter = flagged is null || (flagged.Estimate.IsEllipse && !estimate.IsEllipse) || (flagged.Estimate.HasWandered && estimate.HasSize);
            flagged = (estimate.Model is not null || estimate.HasSize) && isBetter ? attempt : flagged;
        }

        return flagged;
    }

    private bool IsWanted(Solution solution) => input.Sizes.Holds(solution.Estimate.Outline);

    private IEnumerable<Solution> ByProminence(Solution? lone)
    {
        Blob[] ranked = [.. frame.Wanted.OrderByDescending(blob => blob.Prominence).Take(MostAttempts)];
        double most = ranked.Length == 0 ? 0 : Math.Min(3 * input.Seeds.Select(seed => seed.Strength * seed.Radius).DefaultIfEmpty().Max(), 4 * ranked[0].Prominence);

        // Noise can break a faint thing into pieces that each pass for an ellipse, so the whole is tried before them.
        IEnumerable<Solution> whole = ranked.Length > 1 && ranked[0].IsFaint(input.Setup)
            ? fit.OfPlainStarts().Take(1).Where(plain => plain is { ResidualsAreNoise: true, HasOutliers: false } && plain.Answer.Outline.Grow(plain.Answer.Blur).ShareOf(ranked[0].Outline, 0.3) > 0.5)
            : [];

        // The search is built to pass over texture, so a lone faint or misshapen thing gets a plainer second look.
        return whole.Concat(ranked.Where(blob => blob.Prominence >= LeastProminence * most).Select(blob => fit.Of(blob, lone))).Concat(lone is null ? [] : [lone]).Concat(fit.OfPlainStarts());
    }

    /// <summary>Something that plainly stands out, although no ellipse would hold on to it.</summary>
    private Solution? Rough() => input.Seeds.Exists(seed => seed.Level > 0 && seed.Strength > 3 * input.Pyramid.NoiseAt(seed.X, seed.Y))
        && PlainStarts.Of(input.Pyramid, input.Seeds, input.Setup).FirstOrDefault() is ObjectParameters rough
        ? new(Estimate.Rough(rough.Outline, input.Observation), rough)
        : null;
}
