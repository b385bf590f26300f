using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Optics;
using EllipseFit.Uncertainty;

namespace EllipseFit.Detection.Crowds;

/// <summary>A rim as the start of a fit, or as the answer where no model of the light fits.</summary>
internal static class RimEstimate
{
    // A rough edge departs in waves, so only about this many places along it are independent.
    private const double IndependentPlaces = 8;

    // In widths of the edge: how far unmodelled light, such as a bright rim or a neighbour, moves the steepest place all round, and on one side.
    private const double SizeDoubt = 0.5, SideDoubt = 0.25;

    /// <param name="ground">The background, which the rim may not reach.</param>
    public static ObjectParameters ToStart(Rim rim, double ground, SearchScale scale, FitSetup setup)
    {
        double blur = Math.Sqrt(Math.Max(rim.Width * rim.Width - rim.Smoothing - Quadrature.PixelVariance, 0.25 * rim.Smoothing));

        // Blur draws the steepest place of a curved edge inwards, and a neighbour that fills in its foot does so by up to its width.
        Outline outline = rim.Outline.Grow(rim.Width * rim.Width / (2 * rim.Outline.Radius) + rim.Width * (1 - rim.Contrast / Math.Abs(rim.Inside - ground)));
        return new(outline, setup.Blur ?? blur, new(setup.Foreground ?? scale.ToLinear(rim.Inside)), new(setup.Background ?? scale.ToLinear(ground))) { IsOfCrowd = true };
    }

    public static Solution ToSolution(Rim rim, ObjectParameters start, Observation observation)
    {
        (FitSetup setup, Outline outline) = (observation.Setup, start.Outline);

        // A part of an outline pins the whole far less well than its share says.
        double share = rim.Support * rim.Visible;
        double side = (2 * rim.Roughness * rim.Roughness / IndependentPlaces + Math.Pow(SideDoubt * rim.Width, 2)) / (share * share);
        double size = side / 2 + Math.Pow(SizeDoubt * rim.Width, 2), form = setup.Shape.SizeCount > 1 ? side : 0;
        Estimate estimate = new()
        {
            Outline = outline,
            Covariance =
            [
                side, 0, 0, 0, 0,
                0, side, 0, 0, 0,
                0, 0, size + form, 0, size - form,
                0, 0, 0, setup.Shape.SizeCount > 2 ? form : 0, 0,
                0, 0, size - form, 0, size + form,
            ],
            Foreground = new(setup.Scale.ToStored(start.Foreground.Value), double.NaN),
            Background = new(setup.Scale.ToStored(start.Background.Value), double.NaN),
            VisibleFraction = share,
            Flags = setup.Flags | (observation.Area.Contains(outline.Bounds(-1)) ? FitFlags.None : FitFlags.CutByBorder),
            DegreesOfFreedom = 2 + setup.Shape.SizeCount,
            Window = outline.Bounds(4 * start.EdgeWidth + 4).Intersect(observation.Area),
        };
        return new(estimate.Fail(ShapeChecks.EdgeOnly), start);
    }
}
