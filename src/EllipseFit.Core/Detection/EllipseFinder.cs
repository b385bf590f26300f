using EllipseFit.Detection.Boards;
using EllipseFit.Detection.Masks;
using EllipseFit.Detection.Search;
using EllipseFit.Detection.Spots;
using EllipseFit.Estimation;
using EllipseFit.Numerics;
using EllipseFit.Sensing;
using EllipseFit.Uncertainty;

namespace EllipseFit.Detection;

/// <summary>Finds and measures every ellipse in an image.</summary>
public static class EllipseFinder
{
    /// <summary>The ellipses by y and then x, or a board's dots row by row. Things that are nearly ellipses come flagged.</summary>
    /// <exception cref="ArgumentException">The options do not suit the image.</exception>
    /// <exception cref="BoardNotFoundException">A board was asked for, and it is not there.</exception>
    public static IReadOnlyList<FitResult> Find(EllipseImage image, FitOptions? options = null, FindOptions? findOptions = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        image = image.ToFit();
        findOptions ??= new FindOptions();
        (FitOptions wanted, findOptions) = findOptions.ShareDiameters(options ?? new FitOptions());
        if (findOptions.Threads < 1)
        {
            throw new ArgumentException("There must be at least one thread.");
        }

        Observation frame = new(image, wanted.Arc ? throw new ArgumentException("Only a single fit takes an open arc.") : wanted);
        Solution[] found = FrameTone.Fit(frame, observation =>
        {
            List<Solution> all = SpotFinder.All(observation, SizeRange.Of(wanted), cancellation)
                ?? MaskFit.All(image, observation, cancellation)
                ?? Findings.Among(observation.Setup.IsBlank ? [] : FitAll(observation, SizeRange.Of(wanted), findOptions.Threads, cancellation), observation.Area, findOptions);
            return [.. findOptions.Board is BoardLayout board ? new BoardFinder(observation, findOptions, cancellation).Find(all, board) : all];
        });
        Workers workers = new(findOptions.Threads, cancellation);
        Estimate[] rows = Nesting.WithParents(Array.ConvertAll(found, fit => ClippedEdges.Widen(fit.Estimate, image)), image.Bounds, workers);
        return [.. workers.Map(rows.Length, id => new FitResult(rows[id], new FitOrigin(image, rows[id].Window) { Area = frame.Area, Options = wanted }, id, found[id].Place))];
    }

    private static Solution[] FitAll(Observation observation, SizeRange sizes, int threads, CancellationToken cancellation)
    {
        using Arena.Scope scope = Arena.Current.Open();
        SearchedFrame frame;
        using (Loan loan = new())
        {
            frame = new(observation, observation.Area, sizes, cancellation, threads, loan);
        }

        return new SceneFit(observation, threads, cancellation).Run(frame);
    }
}
