using System.Numerics;
using System.Runtime.CompilerServices;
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

    private readonly float[] xs = new float[Capacity], ys = new float[Capacity];

    public int Count { get; private set; }

    public void Clear() => Count = 0;

    [MethodImpl(Lanes.Inline)]
    public void Add(in EdgePoint point) => (xs[Count], ys[Count++]) = (point.X, point.Y);

    /// <summary>Adds up to some number of a run's points, evenly spread from its first to its last.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Add(ReadOnlySpan<EdgePoint> run, int most)
    {
        for (int i = 0, count = Math.Min(most, run.Length); i < count; i++)
        {
            Add(run[count == run.Length ? i : i * (run.Length - 1) / (count - 1)]);
        }
    }

    [MethodImpl(Lanes.Hot)]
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
    [MethodImpl(Lanes.Hot)]
    [SkipLocalsInit]
    public Outline? Ellipse(Outline? rough = null)
    {
        Span<Floats> weights = stackalloc Floats[Vectors(xs).Length];
        for (int i = 0; i < weights.Length; i++)
        {
            weights[i] = Lanes.Where(AreUsed(i), Floats.One);
        }

        return Count > Outline.Size ? PointFit.Through(Vectors(xs), Vectors(ys), weights, rough ?? Spread(), Lean) : null;
    }

    /// <summary>The RMS distance of the points from an outline.</summary>
    [MethodImpl(Lanes.Hot)]
    public double Misfit(Outline outline)
    {
        (RadiusField field, Floats sum) = (new(outline, default), default);
        for (int i = 0; i * Lanes.Width < Count; i++)
        {
            Floats distance = Lanes.Where(AreUsed(i), field.Distance(new(xs, i * Lanes.Width), new(ys, i * Lanes.Width)));
            sum += distance * distance;
        }

        return Math.Sqrt(Vector.Sum(sum) / Count);
    }

    [MethodImpl(Lanes.Inline)]
    private Span<Floats> Vectors(float[] values) => MemoryMarshal.Cast<float, Floats>(values.AsSpan(0, (Count + Lanes.Width - 1) & -Lanes.Width));

    [MethodImpl(Lanes.Inline)]
    private Vector<int> AreUsed(int vector) => Vector.LessThan(Lanes.Index, new Floats(Count - vector * Lanes.Width));

    private Outline Spread()
    {
        (double x, double y) = Mean();
        double Squared(int i) => (xs[i] - x) * (xs[i] - x) + (ys[i] - y) * (ys[i] - y);
        return Outline.Circle(x, y, 1 + Math.Sqrt(Math.Max(Squared(0), Squared(Count / 2))));
    }

    [MethodImpl(Lanes.Hot)]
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
