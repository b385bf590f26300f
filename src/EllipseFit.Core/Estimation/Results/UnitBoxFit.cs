using EllipseFit.Geometry;

namespace EllipseFit.Estimation;

/// <summary>
/// A fit in the paper's coordinates: pixel centres span [0, 1] along the image's longer side, y runs up, and the angle
/// turns towards that y. The paper's (A, B, H, K, τ) are the two semi-axes, the centre and <see cref="AngleRadians"/>.
/// </summary>
public sealed class UnitBoxFit
{
    private readonly FitResult pixels;
    private readonly Ellipse ellipse;
    private readonly double side;

    internal UnitBoxFit(FitResult pixels, UnitBox box) => (this.pixels, ellipse, side) = (pixels, box.FromPixels(pixels.GetPixelEllipse()), box.Side);

    public double CenterX => ellipse.CenterX;

    public double CenterXError => pixels.CenterXError / side;

    public double CenterY => ellipse.CenterY;

    public double CenterYError => pixels.CenterYError / side;

    public double SemiMajorAxis => ellipse.SemiMajorAxis;

    public double SemiMajorAxisError => pixels.SemiMajorAxisError / side;

    public double SemiMinorAxis => ellipse.SemiMinorAxis;

    public double SemiMinorAxisError => pixels.SemiMinorAxisError / side;

    public double AngleDegrees => ellipse.AngleDegrees;

    public double AngleDegreesError => pixels.AngleDegreesError;

    public double AngleRadians => ellipse.AngleRadians;

    public double Blur => pixels.Blur / side;

    public double BlurError => pixels.BlurError / side;

    /// <summary>The paper's unit-norm algebraic parameters θ.</summary>
    public double[] GetConic() => Conic.From(Outline.From(ellipse)).Normalize().ToArray();
}
