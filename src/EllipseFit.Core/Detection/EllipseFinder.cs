using EllipseFit.Detection.Boards;
using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Optics.Vectorized;
using EllipseFit.Sensing;

namespace EllipseFit.Detection;

/// <summary>Finds and measures every ellipse in an image.</summary>
public static class EllipseFinder
{
    /// <summary>The ellipses by y and then x, or a board's dots row by row. Things that are nearly ellipses come flagged.</summary>
    /// <exception cref="ArgumentException">The options do not suit the image.</exception>
    /// <exception cref="BoardNotFoundException">A board was asked for, and no whole one is there.</exception>
    public static IReadOnlyList<FitResult> Find(EllipseImage image, FitOptions? options = null, FindOptions? findOptions = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        findOptions ??= new FindOptions();
        (double smallest, double largest) = (findOptions.MinimumDiameter ?? 0, findOptions.MaximumDiameter ?? double.PositiveInfinity);
        if (!(smallest >= 0 && largest >= smallest) || findOptions.Threads < 1)
        {
            throw new ArgumentException("MinimumDiameter must be from 0 to MaximumDiameter, and there must be at least one thread.");
        }

        Observation observation = new(image, options ?? new FitOptions());
        Solution[] solutions = observation.Setup.IsBlank ? [] : FitAll(observation, findOptions.Threads, cancellation);
        List<Estimate> found = [.. Distinct(solutions, observation).Where(estimate => 2 * estimate.Outline.Radius >= smallest && 2 * estimate.Outline.Radius <= largest)];
        found.Sort(static (a, b) => (a.Outline.Y, a.Outline.X).CompareTo((b.Outline.Y, b.Outline.X)));
        if (findOptions.Board is not BoardLayout board)
        {
            return [.. found.Select((estimate, id) => new FitResult(estimate, new FitOrigin(image, estimate.Window), id))];
        }

        return [.. BoardOrdering.Order(found.ConvertAll(estimate => estimate.Outline), board, cancellation, item => IsBright(found[item])).Select((item, id) =>
            new FitResult(found[item], new FitOrigin(image, found[item].Window), id, Math.DivRem(id, board.Columns)))];
    }

    private static Solution[] FitAll(Observation observation, int threads, CancellationToken cancellation)
    {
        List<Guess> starts;
        using (Arena.Current.Open())
        {
            SearchedFrame frame = new(observation, observation.Area, cancellation);
            starts = frame.Blobs.Count > 0
                ? Merger.ToStarts(observation, frame.Blobs, cancellation)
                : [.. frame.PlainFits().Where(solution => solution.Estimate.IsUsable).Take(1).Select(solution => solution.Answer)];
        }

        return new SceneFit(observation, threads, cancellation).Run(starts);
    }

    private static bool IsBright(Estimate estimate) => estimate.Foreground.Value > estimate.Background.Value;

    /// <summary>A speck or a streak that has neither the shape nor a size is clutter.</summary>
    private static bool IsWorthARow(Estimate estimate) =>
        estimate.Model is not null && !(estimate.Flags.HasFlag(FitFlags.PoorFit | FitFlags.Unresolved) && estimate.Outline.SemiMinorAxis < 2 + estimate.Blur.Value / 2);

    /// <summary>Where two starts ended on one thing, the better fit stands.</summary>
    private static List<Estimate> Distinct(Solution[] solutions, Observation observation)
    {
        List<Estimate> kept = [];
        OutlineIndex index = new(observation.Area);
        List<int> near = [];
        foreach (Estimate estimate in solutions.Select(solution => solution.Estimate).Where(IsWorthARow).OrderBy(estimate => !estimate.IsUsable))
        {
            if (!index.Near(estimate.Outline.Bounds(1), near).Any(item => IsBright(kept[item]) == IsBright(estimate)
                && kept[item].Outline.DistanceTo(estimate.Outline) < 0.5 * estimate.Outline.Radius))
            {
                kept.Add(estimate);
                index.Add(estimate.Outline.Bounds(1));
            }
        }

        return kept;
    }
}
