using EllipseFit.Geometry;
using EllipseFit.Optics;

namespace EllipseFit.Tests.Optics;

/// <summary>
/// An ellipse whose relative radius is 1 + p·cos 3t + q·sin 3t. Its seven parameters show that a new shape needs
/// nothing but its own file.
/// </summary>
internal sealed class EggShape : Shape
{
    public override string Name => "Egg";

    internal override int SizeCount => 5;

    internal override OutlinePoint Trace(ReadOnlySpan<double> size, double cos, double sin, Span<double> flux)
    {
        (double cos3, double sin3) = (cos * (4 * cos * cos - 3), sin * (3 - 4 * sin * sin));
        (double radius, double slope) = (1 + size[3] * cos3 + size[4] * sin3, 3 * (size[4] * cos3 - size[3] * sin3));
        (double x, double y) = (size[0] * cos + size[1] * sin, size[1] * cos + size[2] * sin);
        double dx = slope * x + radius * (size[1] * cos - size[0] * sin);
        double dy = slope * y + radius * (size[2] * cos - size[1] * sin);
        (flux[0], flux[1], flux[2]) = (radius * cos * dy, radius * (sin * dy - cos * dx), -radius * sin * dx);
        (flux[3], flux[4]) = (cos3 * (x * dy - y * dx), sin3 * (x * dy - y * dx));
        return new(radius * x, radius * y, dx, dy);
    }

    internal override void FromOutline(Outline outline, Span<double> size) =>
        (size[0], size[1], size[2], size[3], size[4]) = (outline.Sxx, outline.Sxy, outline.Syy, 0, 0);

    internal override Outline ToOutline(double x, double y, ReadOnlySpan<double> size) => new(x, y, size[0], size[1], size[2]);

    internal override (double Sxx, double Sxy, double Syy) OutlineSlope(ReadOnlySpan<double> size, int index) =>
        (index == 0 ? 1 : 0, index == 1 ? 1 : 0, index == 2 ? 1 : 0);
}
