using EllipseFit.Geometry;

namespace EllipseFit.Optics;

/// <summary>A circle on the object. The size is its radius in pixel widths.</summary>
/// <param name="pixelAspect">A pixel's width over its height.</param>
internal sealed class CircleShape(double pixelAspect = 1) : Shape
{
    public override string Name => "Circle";

    internal override int SizeCount => 1;

    internal override bool IsEllipse => true;

    internal override OutlinePoint Trace(ReadOnlySpan<double> size, double cos, double sin, Span<double> flux)
    {
        double radius = size[0];
        flux[0] = radius * pixelAspect;
        return new(radius * cos, radius * pixelAspect * sin, -radius * sin, radius * pixelAspect * cos);
    }

    internal override void FromOutline(Outline outline, Span<double> size) => size[0] = outline.Radius / Math.Sqrt(pixelAspect);

    internal override Outline ToOutline(double x, double y, ReadOnlySpan<double> size) => new(x, y, size[0], 0, size[0] * pixelAspect);

    internal override (double Sxx, double Sxy, double Syy) OutlineSlope(ReadOnlySpan<double> size, int index) => (1, 0, pixelAspect);

    internal override Shape OnPixels(double aspect) => aspect == pixelAspect ? this : new CircleShape(aspect);
}
