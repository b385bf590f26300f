using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Masks;

/// <summary>A start for <see cref="CrackFit"/> that needs no other: the algebraic ellipse through the cracks, or else their circle.</summary>
internal static class ConicStart
{
    public static Outline? Through(IReadOnlyList<Crack> cracks) => Solve(cracks, 5) ?? Solve(cracks, 3);

    /// <summary>Least squares for u² + v² = t + r·u + s·v + p·(u² − v²) + q·2uv, with the first few terms, about the cracks' mean.</summary>
    private static Outline? Solve(IReadOnlyList<Crack> cracks, int size)
    {
        (double x, double y) = (cracks.Average(crack => crack.X), cracks.Average(crack => crack.Y));
        Span<double> matrix = stackalloc double[size * size], answer = stackalloc double[5], terms = stackalloc double[5];
        matrix.Clear();
        answer.Clear();
        foreach (Crack crack in cracks)
        {
            (double u, double v) = (crack.X - x, crack.Y - y);
            (terms[0], terms[1], terms[2], terms[3], terms[4]) = (1, u, v, u * u - v * v, 2 * u * v);
            FlatMatrix.AddScaled(answer[..size], terms, u * u + v * v);
            for (int i = 0; i < size; i++)
            {
                FlatMatrix.AddScaled(matrix.Slice(i * size, size), terms, terms[i]);
            }
        }

        if (!Cholesky.Factor(matrix, size))
        {
            return null;
        }

        Cholesky.Solve(matrix, answer[..size]);
        (double a, double b, double c) = (1 - answer[3], -answer[4], 1 + answer[3]);
        double determinant = a * c - b * b;
        (double u0, double v0) = ((c * answer[1] - b * answer[2]) / (2 * determinant), (a * answer[2] - b * answer[1]) / (2 * determinant));
        double scale = (answer[0] + (answer[1] * u0 + answer[2] * v0) / 2) / determinant;
        return determinant > 0 && Outline.FromSquare(x + u0, y + v0, scale * c, -scale * b, scale * a) is { IsValid: true } outline ? outline : null;
    }
}
