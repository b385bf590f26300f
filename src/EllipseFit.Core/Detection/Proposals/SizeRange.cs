using EllipseFit.Geometry;

namespace EllipseFit.Detection.Search;

/// <summary>The wanted diameters, of the circle of equal area, in pixels.</summary>
internal readonly record struct SizeRange(double Smallest, double Largest)
{
    public static SizeRange Any { get; } = new(0, double.PositiveInfinity);

    public bool Holds(Outline outline) => !(2 * outline.Radius < Smallest || 2 * outline.Radius > Largest);
}
