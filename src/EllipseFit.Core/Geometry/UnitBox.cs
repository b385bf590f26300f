namespace EllipseFit.Geometry;

/// <summary>
/// The paper's coordinates for an image: pixel centres span [0, 1] along the longer side, y runs up, and the angle turns
/// towards that y. Pixels stay square on a grid that is not.
/// </summary>
internal readonly record struct UnitBox(int Width, int Height)
{
    /// <summary>Pixels to one unit of the box.</summary>
    public double Side => Math.Max(1, Math.Max(Width, Height) - 1);

    public Ellipse ToPixels(Ellipse box) => new Ellipse(
        box.CenterX * Side, Height - 1 - box.CenterY * Side, box.SemiMajorAxis * Side, box.SemiMinorAxis * Side, 0 - box.AngleDegrees).Normalize();

    public Ellipse FromPixels(Ellipse pixels) => new Ellipse(
        pixels.CenterX / Side, (Height - 1 - pixels.CenterY) / Side, pixels.SemiMajorAxis / Side, pixels.SemiMinorAxis / Side, 0 - pixels.AngleDegrees).Normalize();
}
