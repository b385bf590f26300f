using EllipseFit.Geometry;

namespace EllipseFit.Optics;

/// <summary>Any ellipse. The size is (Sxx, Sxy, Syy).</summary>
internal sealed class EllipseShape : Shape
{
    public override string Name => "Ellipse";

    internal override int SizeCount => 3;

    internal override bool IsEllipse => true;

    internal override OutlinePoint Trace(ReadOnlySpan<double> size, double cos, double sin, Span<double> flux)
    {
        (double xx, double xy, double yy) = (size[0], size[1], size[2]);
        double dx = xy * cos - xx * sin;
        double dy = yy * cos - xy * sin;
        (flux[0], flux[1], flux[2]) = (cos * dy, sin * dy - cos * dx, -sin * dx);
        return new(xx * cos + xy * sin, xy * cos + yy * sin, dx, dy);
    }

    internal override void FromOutline(Outline outline, Span<double> size) =>
        (size[0], size[1], size[2]) = (outline.Sxx, outline.Sxy, outline.Syy);

    internal override Outline ToOutline(double x, double y, ReadOnlySpan<double> size) => new(x, y, size[0], size[1], size[2]);

    internal override (double Sxx, double Sxy, double Syy) OutlineSlope(ReadOnlySpan<double> size, int index) =>
        (index == 0 ? 1 : 0, index == 1 ? 1 : 0, index == 2 ? 1 : 0);

    /// <summary>A blurred image fixes S²/4 + σ² best, so a step that is straight in S² follows the valley.</summary>
    internal override void Advance(ReadOnlySpan<double> size, ReadOnlySpan<double> step, Span<double> result)
    {
        (double xx, double xy, double yy) = (size[0], size[1], size[2]);
        Outline bent = Outline.FromSquare(
            0,
            0,
            xx * xx + xy * xy + 2 * (xx * step[0] + xy * step[1]),
            (xy + step[1]) * (xx + yy) + xy * (step[0] + step[2]),
            yy * yy + xy * xy + 2 * (yy * step[2] + xy * step[1]));
        if (bent.IsValid && bent.Determinant > 0.6 * (xx * yy - xy * xy))
        {
            FromOutline(bent, result);
        }
        else
        {
            base.Advance(size, step, result);
        }
    }
}
