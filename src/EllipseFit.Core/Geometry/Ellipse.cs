namespace EllipseFit.Geometry;

/// <summary>
/// An ellipse by its centre, semi-axes and angle. (0, 0) is the centre of the top-left pixel, x runs right and y down,
/// and the angle turns from +x towards +y.
/// </summary>
public readonly record struct Ellipse(double CenterX, double CenterY, double SemiMajorAxis, double SemiMinorAxis, double AngleDegrees)
{
    internal double AngleRadians => AngleDegrees * (Math.PI / 180);

    internal bool IsValid =>
        double.IsFinite(CenterX + CenterY + SemiMajorAxis + SemiMinorAxis + AngleDegrees) && SemiMajorAxis > 0 && SemiMinorAxis > 0;

    /// <summary>The same ellipse with the longer axis first and the angle in (−90, 90].</summary>
    public Ellipse Normalize() => SemiMajorAxis >= SemiMinorAxis
        ? this with { AngleDegrees = WrapDegrees(AngleDegrees) }
        : new Ellipse(CenterX, CenterY, SemiMinorAxis, SemiMajorAxis, WrapDegrees(AngleDegrees + 90));

    /// <summary>The direction of an axis, or the difference of two, in (−90, 90].</summary>
    internal static double WrapDegrees(double degrees) => degrees - 180 * Math.Ceiling((degrees - 90) / 180);
}
