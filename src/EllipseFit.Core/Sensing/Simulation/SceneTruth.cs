using EllipseFit.Geometry;

namespace EllipseFit.Sensing;

/// <summary>The scene that a simulated image was made from, in pixels and grey values. No estimator reads it.</summary>
public sealed record SceneTruth(
    double CenterX,
    double CenterY,
    double SemiMajorAxis,
    double SemiMinorAxis,
    double AngleDegrees,
    double Blur,
    double Foreground,
    double Background,
    double? DomeFraction = null)
{
    public string Interior { get; init; } = DomeFraction is null ? "Flat" : "Dome";

    public double? WallWidth { get; init; }

    public Ellipse ToEllipse() => new(CenterX, CenterY, SemiMajorAxis, SemiMinorAxis, AngleDegrees);
}
