using EllipseFit.Geometry;

namespace EllipseFit.Optics;

/// <summary>A point of an outline relative to its centre, and its derivative with respect to the outline's angle t.</summary>
internal readonly record struct OutlinePoint(double X, double Y, double Dx, double Dy);

/// <summary>
/// A family of closed outlines: a centre, and a few numbers for the size. To add one, derive from this class and list it
/// in <see cref="All"/>.
/// </summary>
public abstract class Shape
{
    private static readonly Shape[] All =
    [
        new EllipseShape(),
        new CircleShape(),
    ];

    private protected Shape()
    {
    }

    public static Shape Default => All[0];

    public static IReadOnlyList<string> Names => Array.ConvertAll(All, shape => shape.Name);

    public abstract string Name { get; }

    /// <summary>How many numbers describe the outline, besides its centre.</summary>
    internal abstract int SizeCount { get; }

    /// <summary>Whether <see cref="ToOutline"/> is the shape itself.</summary>
    internal virtual bool IsEllipse => false;

    public static Shape Parse(string name) =>
        Array.Find(All, shape => shape.Name.Equals(name?.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw new ArgumentException($"'{name}' is not a shape. Use one of: {string.Join(", ", Names)}.");

    public override string ToString() => Name;

    /// <summary>The point at angle t, which rises from +x towards +y.</summary>
    /// <param name="flux">Receives ∂x/∂θ·dy − ∂y/∂θ·dx for each size number θ: how fast it sweeps area there.</param>
    internal abstract OutlinePoint Trace(ReadOnlySpan<double> size, double cos, double sin, Span<double> flux);

    /// <summary>The member of the family that is nearest to an ellipse.</summary>
    internal abstract void FromOutline(Outline outline, Span<double> size);

    /// <summary>The ellipse that stands for the shape in results. It is invalid where the size is.</summary>
    internal abstract Outline ToOutline(double x, double y, ReadOnlySpan<double> size);

    /// <summary>∂(Sxx, Sxy, Syy)/∂θ of <see cref="ToOutline"/>, for the size number at an index.</summary>
    internal abstract (double Sxx, double Sxy, double Syy) OutlineSlope(ReadOnlySpan<double> size, int index);

    /// <summary>The outline of the member that is nearest to an ellipse.</summary>
    internal Outline Nearest(Outline outline)
    {
        Span<double> size = stackalloc double[SizeCount];
        FromOutline(outline, size);
        return ToOutline(outline.X, outline.Y, size);
    }

    /// <summary>The shape as it appears on pixels whose width is this many times their height.</summary>
    internal virtual Shape OnPixels(double aspect) => this;

    /// <summary>Takes a solver's step. An override may bend the path, as long as it sets out in the same direction.</summary>
    internal virtual void Advance(ReadOnlySpan<double> size, ReadOnlySpan<double> step, Span<double> result)
    {
        for (int i = 0; i < size.Length; i++)
        {
            result[i] = size[i] + step[i];
        }
    }
}
