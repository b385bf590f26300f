using EllipseFit.Detection.Arcs;
using EllipseFit.Detection.Masks;
using EllipseFit.Detection.Search;
using EllipseFit.Detection.Spots;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Sensing;
using EllipseFit.Uncertainty;

namespace EllipseFit.Detection;

/// <summary>Measures one ellipse in an image: the most prominent, or the one that the options point to.</summary>
public static class EllipseFitter
{
    /// <summary>An image with no ellipse gives a result of NaNs that is flagged <see cref="FitFlags.NoContrast"/>.</summary>
    /// <exception cref="ArgumentException">The options do not suit the image.</exception>
    public static FitResult Fit(EllipseImage image, FitOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        image = image.ToFit();
        options ??= new FitOptions();
        Observation observation = new(image, options);
        SizeRange sizes = SizeRange.Of(options);
        Solution[] solutions = options.Arc ? ArcFit.Run(observation, options, cancellation)
            : SpotFinder.One(observation, sizes, options.InitialEllipse, cancellation) is Solution[] spot ? spot
            : MaskFit.All(image, observation, cancellation) is List<Solution> inMask ? MaskFit.One(inMask, options.InitialEllipse, observation.Area)
            : observation.Setup.IsBlank ? [] : FrameTone.Fit(observation, seen =>
            (options.InitialEllipse is Ellipse initial ? FitNear(seen, Outline.From(initial), cancellation) : FitMostProminent(seen, sizes, cancellation)) is Solution found ? [found] : []);
        return new FitResult(solutions is [Solution solution] && sizes.Holds(solution.Estimate.Outline) ? ClippedEdges.Widen(solution.Estimate, image) : Estimate.Nothing, new FitOrigin(image, observation.Area) { Options = options });
    }

    private static Solution? FitMostProminent(Observation observation, SizeRange sizes, CancellationToken cancellation)
    {
        // A neighbour leaves its mark on the residuals, so a fit that leaves only noise needs no search.
        Solution? lone = observation.Setup is { Robust: false, Interior.HasWall: false } && LoneStart.Of(observation) is ObjectParameters start
            ? GroupFit.Run(observation, [start], Surroundings.Empty, cancellation)[0]
            : null;
        if (lone is { ResidualsAreNoise: true, HasOutliers: false, Estimate.IsEllipse: true } && sizes.Holds(lone.Estimate.Outline))
        {
            return lone;
        }

        using Arena.Scope scope = Arena.Current.Open();
        return new SingleFit(new(observation, observation.Area, sizes, cancellation)).MostProminent(lone);
    }

    private static Solution? FitNear(Observation observation, Outline initial, CancellationToken cancellation)
    {
        observation.Area.Admit(initial);
        using Arena.Scope scope = Arena.Current.Open();
        return new SingleFit(new(observation, initial.Bounds(2 * initial.SemiMajorAxis + 24).Intersect(observation.Area), SizeRange.Any, cancellation)).Near(initial);
    }
}
