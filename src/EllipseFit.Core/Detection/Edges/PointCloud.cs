using System.Runtime.InteropServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>A few edge points, and the circle or the ellipse through them.</summary>
internal sealed class PointCloud
{
    public const int Capacity = 192;

    // Enough to steady a fit to a short arc, and too little to bend one to a long arc.
    private const double Lean = 2e-6;

    private readonly float[] xs = new float[Capacity], ys = new float[Capacity], weights = new float[Capacity];

    public int Count { get; private set; }

    public void Clear()
    {
        Array.Clear(weights);
        Count = 0;
    }

    public void Add(in EdgePoint point) => (xs[Count], ys[Count], weights[Count++]) = (point.X, point.Y, 1);

    /// <summary>Adds up to some number of a run's points, evenly spread from its first to its last.</summary>
    public void Add(ReadOnlySpan<EdgePoint> run, int most)
    {
        for (int i = 0, count = Math.Min(most, run.Length); i < count; i++)
        {
            Add(run[i * (run.Length - 1) / (count - 1)]);
        }
    }

    public Outline? Circle()
    {
        (double x, double y) = Mean();
        double uu = 0, uv = 0, vv = 0, ur = 0, vr = 0;
        for (int i = 0; i < Count; i++)
        {
            double u = xs[i] - x, v = ys[i] - y, square = u * u + v * v;
            (uu, uv, vv, ur, vr) = (uu + u * u, uv + u * v, vv + v * v, ur + u * square, vr + v * square);
        }

        double determinant = 2 * (uu * vv - uv * uv), dx = (vv * ur - uv * vr) / determinant, dy = (uu * vr - uv * ur) / determinant;
        return Outline.Circle(x + dx, y + dy, Math.Sqrt(dx * dx + dy * dy + (uu + vv) / Count)) is { IsValid: true } circle ? circle : null;
    }

    /// <param name="rough">Null where nothing is known of it.</param>
    public Outline? Ellipse(Outline? rough = null)
    {
        int length = (Count + Lanes.Width - 1) / Lanes.Width * Lanes.Width;
        Span<Floats> Vectors(float[] values) => MemoryMarshal.Cast<float, Floats>(values.AsSpan(0, length));
        return Count > Outline.Size ? PointFit.Through(Vectors(xs), Vectors(ys), Vectors(weights), rough ?? Spread(), Lean) : null;
    }

    /// <summary>The RMS distance of the points from an outline.</summary>
    public double Misfit(Outline outline)
    {
        double sum = 0;
        for (int i = 0; i < Count; i++)
        {
            double distance = outline.SignedDistance(xs[i], ys[i]);
            sum += distance * distance;
        }

        return Math.Sqrt(sum / Count);
    }

    private Outline Spread()
    {
        (double x, double y) = Mean();
        return Outline.Circle(x, y, 1 + Math.Max(double.Hypot(xs[0] - x, ys[0] - y), double.Hypot(xs[Count / 2] - x, ys[Count / 2] - y)));
    }

    private (double X, double Y) Mean()
    {
        double x = 0, y = 0;
        for (int i = 0; i < Count; i++)
        {
            (x, y) = (x + xs[i], y + ys[i]);
        }

        return (x / Count, y / Count);
    }
}
