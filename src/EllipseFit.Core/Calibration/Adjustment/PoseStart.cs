using EllipseFit.Numerics;

namespace EllipseFit.Calibration;

/// <summary>A board's pose in closed form, from the homography between its dots and their rays (Zhang, 2000).</summary>
internal static class PoseStart
{
    private const int Unknowns = 8;

    /// <summary>Null where the lens has no rays for the dots, or they fix no homography.</summary>
    public static Pose? Find(IReadOnlyList<AdjustedDot> dots, LensProjection lens, double rowSpacing)
    {
        // A fisheye may see a board beside or behind it, so the rays are projected about their own mean.
        Point3[] rays = [.. dots.Select(dot => lens.Unproject(dot.Seen.Outline.X, dot.Seen.Outline.Y))];
        Point3 ahead = rays.Where(ray => double.IsFinite(ray.X)).Aggregate(default(Point3), (sum, ray) => sum + ray).Direction;
        Point3 right = (Math.Abs(ahead.Y) < 0.9 ? new Point3(0, 1, 0) : new Point3(1, 0, 0)).Cross(ahead).Direction, down = ahead.Cross(right);
        (double meanX, double meanY) = (dots.Average(dot => dot.X), rowSpacing * dots.Average(dot => dot.Line));

        Span<double> normal = stackalloc double[Unknowns * Unknowns], h = stackalloc double[Unknowns];
        for (int i = 0; i < rays.Length; i++)
        {
            (double x, double y) = (dots[i].X - meanX, rowSpacing * dots[i].Line - meanY);
            (double u, double v, double w) = (rays[i].Dot(right), rays[i].Dot(down), rays[i].Dot(ahead));
            if (double.IsFinite(w))
            {
                Add(normal, h, [w * x, w * y, w, 0, 0, 0, -u * x, -u * y], u);
                Add(normal, h, [0, 0, 0, w * x, w * y, w, -v * x, -v * y], v);
            }
        }

        if (!Cholesky.Factor(normal, Unknowns))
        {
            return null;
        }

        Cholesky.Solve(normal, h);
        (Point3 along, Point3 across) = (h[0] * right + h[3] * down + h[6] * ahead, h[1] * right + h[4] * down + h[7] * ahead);
        Point3 middle = 1 / Math.Sqrt(along.Length * across.Length) * (h[2] * right + h[5] * down + ahead);

        // The nearest axes at right angles share the bisectors of these.
        (Point3 sum, Point3 difference) = ((along.Direction + across.Direction).Direction, (along.Direction - across.Direction).Direction);
        (Point3 xAxis, Point3 yAxis) = ((sum + difference).Direction, (sum - difference).Direction);
        return new(xAxis, yAxis, middle - meanX * xAxis - meanY * yAxis);
    }

    private static void Add(Span<double> normal, Span<double> gradient, ReadOnlySpan<double> row, double value)
    {
        FlatMatrix.AddScaled(gradient, row, value);
        for (int i = 0; i < Unknowns; i++)
        {
            FlatMatrix.AddScaled(normal.Slice(i * Unknowns, i + 1), row, row[i]);
        }
    }
}
