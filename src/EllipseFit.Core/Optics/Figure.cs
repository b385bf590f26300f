using EllipseFit.Geometry;

namespace EllipseFit.Optics;

/// <summary>One shape at one place, with its interior and blur: all that decides a pixel's response.</summary>
internal readonly ref struct Figure(Shape shape, double x, double y, ReadOnlySpan<double> size, double blur, Interior interior, double fraction)
{
    public Shape Shape { get; } = shape;

    public double X { get; } = x;

    public double Y { get; } = y;

    public ReadOnlySpan<double> Size { get; } = size;

    public double Blur { get; } = blur;

    public Interior Interior { get; } = interior;

    public double Fraction { get; } = fraction;

    public Outline Outline => Shape.ToOutline(X, Y, Size);

    public static Figure Of(Outline outline, double blur, Interior? interior = null, double fraction = 0) =>
        new(Shape.Default, outline.X, outline.Y, new[] { outline.Sxx, outline.Sxy, outline.Syy }, blur, interior ?? Interior.Default, fraction);

    public int GetLayers(Span<Layer> layers) => Interior.GetLayers(Fraction, Outline.SemiMajorAxis / Quadrature.EdgeWidth(Blur), layers);
}
