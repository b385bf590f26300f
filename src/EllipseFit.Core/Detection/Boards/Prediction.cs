using System.Numerics;
using EllipseFit.Geometry;

namespace EllipseFit.Detection.Boards;

/// <summary>Where a site's dot should be, and how large.</summary>
/// <param name="Neighbour">An adjacent dot, whose shape and cell the site should nearly share.</param>
internal readonly record struct Prediction(Complex Point, double Depth, Node Neighbour)
{
    public double Radius => 1 / (Depth * Math.Sqrt(Depth));

    /// <summary>The ellipse about the point that reaches one step along each axis of the lattice.</summary>
    public Outline Cell => CellAt(Point, Neighbour.StepI, Neighbour.StepJ);

    public static Outline CellAt(Complex point, Complex u, Complex v) => Outline.FromSquare(
        point.Real,
        point.Imaginary,
        u.Real * u.Real + v.Real * v.Real,
        u.Real * u.Imaginary + v.Real * v.Imaginary,
        u.Imaginary * u.Imaginary + v.Imaginary * v.Imaginary);

    public Misfit Compare(Outline dot)
    {
        // For two ellipses of unit area, the trace of S⁻¹S′ is 2·cosh of the stretch that turns one into the other.
        Outline other = Neighbour.Outline;
        double trace = (dot.Sxx * other.Syy + dot.Syy * other.Sxx - 2 * dot.Sxy * other.Sxy) / (dot.Radius * other.Radius);
        return new(Cell.RelativeRadius(dot.X, dot.Y), Math.Log(dot.Radius / Radius), Math.Sqrt(Math.Max(0, trace - 2)));
    }
}

/// <summary>How a dot differs from what its neighbours predict.</summary>
/// <param name="Offset">In steps of the lattice.</param>
/// <param name="Size">The logarithm of its radius over the predicted one.</param>
/// <param name="Shape">About half the logarithm of the factor between the two dots' aspect ratios.</param>
internal readonly record struct Misfit(double Offset, double Size, double Shape)
{
    /// <summary>A fifth more in radius.</summary>
    private const double ClearlyLarger = 0.18;

    // A dot may depart by this many times the board's median, on top of a floor that allows for a lens's outer field.
    private const double MedianFactor = 4;

    /// <summary>Boards mark a corner, or their centre, with larger dots.</summary>
    public bool IsMarker => Size > ClearlyLarger;

    public double Total => Offset + (Math.Abs(Size) + Shape) / 2;

    public static Misfit Median(Misfit[] misfits)
    {
        double Middle(Func<Misfit, double> part) => misfits.Select(part).Order().ElementAt(misfits.Length / 2);
        return new(Middle(misfit => misfit.Offset), Middle(misfit => Math.Abs(misfit.Size)), Middle(misfit => misfit.Shape));
    }

    /// <summary>True if a dot with this misfit belongs among dots with that median. Markers do.</summary>
    public bool IsLike(Misfit median) => (this with { Size = Math.Min(0, Size) }).IsWithin(median, 1);

    /// <summary>True if nothing tells a dot with this misfit from dots with that median.</summary>
    public bool IsSameAs(Misfit median) => IsWithin(median, 0.5);

    private bool IsWithin(Misfit median, double floor) =>
        Offset <= 0.1 * floor + MedianFactor * median.Offset
        && Math.Abs(Size) <= 0.25 * floor + MedianFactor * median.Size
        && Shape <= 0.2 * floor + MedianFactor * median.Shape;
}
