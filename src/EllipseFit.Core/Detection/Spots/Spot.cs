using EllipseFit.Geometry;

namespace EllipseFit.Detection.Spots;

/// <summary>An elliptical Gaussian: its 1/e² contour, and its light in working units.</summary>
internal readonly record struct Spot(Outline Outline, double Flux)
{
    public double Peak => 2 * Flux / Outline.Area;

    /// <summary>In proportion to how far it stands out from white noise.</summary>
    public double Strength => Math.Abs(Peak) * Outline.Radius;

    public static Spot WithPeak(Outline outline, double peak) => new(outline, peak * outline.Area / 2);

    public double DistanceTo(Spot other) => double.Hypot(other.Outline.X - Outline.X, other.Outline.Y - Outline.Y);

    /// <summary>The distance between the centres, where 1 is that at which the two contours touch.</summary>
    public double Separation(Spot other) =>
        1 / (1 / Outline.RelativeRadius(other.Outline.X, other.Outline.Y) + 1 / other.Outline.RelativeRadius(Outline.X, Outline.Y));
}
