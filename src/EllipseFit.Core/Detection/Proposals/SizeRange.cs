using EllipseFit.Estimation;
using EllipseFit.Geometry;

namespace EllipseFit.Detection.Search;

/// <summary>The wanted diameters, of the circle of equal area, in pixels.</summary>
internal readonly record struct SizeRange(double Smallest, double Largest)
{
    // A fit can change a proposal's size by about this factor.
    private const double Leeway = 1.3;

    // A seed answers to an ellipse's minor axis, which is rarely under this share of its diameter.
    private const double Thinnest = 1.0 / 16;

    public static SizeRange Any { get; } = new(0, double.PositiveInfinity);

    public static SizeRange Of(FitOptions options) => new(options.MinimumDiameter ?? 0, options.MaximumDiameter ?? double.PositiveInfinity);

    /// <summary>Whether a proposal may turn out to be of a wanted size.</summary>
    public bool MayHold(Blob blob) =>
        Leeway * 2 * blob.Outline.Radius + blob.Wall >= Smallest && 2 * (blob.Outline.Radius - blob.Edge.Width) - blob.Wall <= Leeway * Largest;

    /// <summary>Whether a seed is coarse enough to belong to anything wanted.</summary>
    public bool MayHold(Seed seed) => seed.Radius >= Thinnest * Smallest;

    public bool Holds(Outline outline) => !(2 * outline.Radius < Smallest || 2 * outline.Radius > Largest);
}
