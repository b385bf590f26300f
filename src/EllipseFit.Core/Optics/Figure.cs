using EllipseFit.Geometry;

namespace EllipseFit.Optics;

/// <summary>One shape at one place, with its interior and a Gaussian blur: all that decides a pixel's response.</summary>
internal readonly ref struct Figure(Shape shape, double x, double y, ReadOnlySpan<double> size, double blur, Interior interior, double fraction, double wall = 0)
{
    public Shape Shape { get; } = shape;

    public double X { get; init; } = x;

    public double Y { get; init; } = y;

    public ReadOnlySpan<double> Size { get; } = size;

    public double Blur { get; init; } = blur;

    public Interior Interior { get; init; } = interior;

    public double Fraction { get; init; } = fraction;

    public double Wall { get; } = wall;

    public Outline Outline => Shape.ToOutline(X, Y, Size);

    /// <summary>Room for its layers.</summary>
    public int MostLayers => Interior.Fraction is null ? 1 : Interior.MaximumLayers;

    public static Figure Of(Outline outline, double blur, Interior? interior = null, double fraction = 0, double wall = 0) =>
        new(Shape.Default, outline.X, outline.Y, new[] { outline.Sxx, outline.Sxy, outline.Syy }, blur, interior ?? Interior.Flat, fraction, wall);

    public int GetLayers(Span<Layer> layers) => Interior.GetLayers(this, layers);

    /// <summary>As one Gaussian of a point-spread function shows it.</summary>
    public Figure Through(in GaussianTerm term) => this with { X = X + term.X, Y = Y + term.Y, Blur = term.Blur };

    /// <summary>The outline of a layer, before it is scaled.</summary>
    public Outline Grown(double growth)
    {
        Span<double> size = stackalloc double[Size.Length], byGrowth = stackalloc double[Size.Length];
        GetSize(new(1, 1, 0, growth), size, byGrowth);
        return Shape.ToOutline(X, Y, size);
    }

    /// <summary>The size numbers of a layer before it is scaled, and how they change with its growth.</summary>
    public void GetSize(Layer layer, Span<double> size, Span<double> byGrowth)
    {
        Shape.FromOutline(Outline.Circle(0, 0, 1), byGrowth);
        for (int i = 0; i < size.Length; i++)
        {
            size[i] = Size[i] + layer.Growth * byGrowth[i];
        }
    }
}
