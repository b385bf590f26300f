using System.Runtime.CompilerServices;
using EllipseFit.Estimation.Solving;
using EllipseFit.Geometry;
using EllipseFit.Optics.Vectorized;

namespace EllipseFit.Detection.Search;

/// <summary>A point on an edge, with how much it counts.</summary>
internal record struct EdgePoint(double X, double Y, double Weight);

/// <summary>A quick ellipse through edge points, as a start. It works in the frame of a rough outline, to which it leans where the points are few.</summary>
internal static class PointFit
{
    /// <param name="lean">The rough outline's weight, as a share of the points'.</param>
    [MethodImpl(Lanes.Hot)]
    public static Outline? Through(ReadOnlySpan<EdgePoint> points, Outline rough, double lean)
    {
        // u² + v² = p·(u² − v²) + q·2uv + r·u + s·v + t, which holds a circle whatever its size and place.
        const int Size = 5;
        Span<double> matrix = stackalloc double[Size * Size];
        Span<double> vector = stackalloc double[Size];
        Span<double> row = stackalloc double[Size];
        matrix.Clear();
        vector.Clear();
        foreach (EdgePoint point in points)
        {
            if (point.Weight > 0)
            {
                (double u, double v) = rough.ToUnitCircle(point.X, point.Y);
                (row[0], row[1], row[2], row[3], row[4]) = (u * u - v * v, 2 * u * v, u, v, 1);
                for (int i = 0; i < Size; i++)
                {
                    double weighted = point.Weight * row[i];
                    vector[i] += weighted * (u * u + v * v);
                    for (int j = 0; j <= i; j++)
                    {
                        matrix[i * Size + j] += weighted * row[j];
                    }
                }
            }
        }

        double total = matrix[^1];
        (matrix[0], matrix[6], matrix[12], matrix[18]) = (matrix[0] + lean * total, matrix[6] + lean * total, matrix[12] + lean * total / 8, matrix[18] + lean * total / 8);
        if (!Cholesky.Factor(matrix, Size))
        {
            return null;
        }

        Cholesky.Solve(matrix, vector);
        (double a, double b, double c) = (1 - vector[0], -vector[1], 1 + vector[0]);
        double determinant = a * c - b * b;
        (double u0, double v0) = ((c * vector[2] - b * vector[3]) / (2 * determinant), (a * vector[3] - b * vector[2]) / (2 * determinant));
        double size = (vector[4] + (vector[2] * u0 + vector[3] * v0) / 2) / determinant;
        if (!(determinant > 0 && size > 0))
        {
            return null;
        }

        // In the unit frame S² is size·[c −b; −b a]; the rough S carries it back.
        (double xx, double xy, double yy) = (rough.Sxx, rough.Sxy, rough.Syy);
        (double x, double y) = rough.PointAt(u0, v0);
        Outline outline = Outline.FromSquare(
            x,
            y,
            size * (c * xx * xx - 2 * b * xx * xy + a * xy * xy),
            size * (c * xx * xy - b * (xx * yy + xy * xy) + a * xy * yy),
            size * (c * xy * xy - 2 * b * xy * yy + a * yy * yy));
        return outline.IsValid ? outline : null;
    }

    /// <summary>About how far a point lies outside an outline.</summary>
    [MethodImpl(Lanes.Inline)]
    public static double Distance(Outline outline, double x, double y)
    {
        (double u, double v) = outline.ToUnitCircle(x, y);
        (double nx, double ny) = (outline.Syy * u - outline.Sxy * v, outline.Sxx * v - outline.Sxy * u);
        double radius = Math.Sqrt(u * u + v * v);
        return (radius - 1) * radius * outline.Determinant / Math.Sqrt(nx * nx + ny * ny + 1e-30);
    }
}
