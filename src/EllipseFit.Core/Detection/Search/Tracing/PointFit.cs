using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>A quick ellipse through edge points, as a start. It works in the frame of a rough outline, to which it leans where the points are few.</summary>
internal static class PointFit
{
    /// <param name="lean">The rough outline's weight, as a share of the points'.</param>
    [MethodImpl(Lanes.Hot)]
    public static Outline? Through(ReadOnlySpan<Floats> xs, ReadOnlySpan<Floats> ys, ReadOnlySpan<Floats> weights, Outline rough, double lean)
    {
        // u² + v² = p·(u² − v²) + q·2uv + r·u + s·v + t, which holds a circle whatever its size and place.
        RadiusField field = new(rough, default);
        Floats pp = default, pq = default, qq = default, pu = default, pv = default, qu = default, qv = default;
        Floats uu = default, uv = default, vv = default, su = default, sv = default, sw = default, pt = default, qt = default;
        for (int i = 0; i < xs.Length; i++)
        {
            field.Map(xs[i], ys[i], out Floats u, out Floats v);
            (Floats p, Floats q, Floats target, Floats weight) = (u * u - v * v, 2 * u * v, u * u + v * v, weights[i]);
            (Floats wp, Floats wq, Floats wu, Floats wv) = (weight * p, weight * q, weight * u, weight * v);
            (pp, pq, qq, pt, qt) = (pp + wp * p, pq + wp * q, qq + wq * q, pt + wp * target, qt + wq * target);
            (pu, pv, qu, qv) = (pu + wp * u, pv + wp * v, qu + wq * u, qv + wq * v);
            (uu, uv, vv, su, sv, sw) = (uu + wu * u, uv + wu * v, vv + wv * v, su + wu, sv + wv, sw + weight);
        }

        (double total, double sumUU, double sumUV, double sumVV) = (Vector.Sum(sw), Vector.Sum(uu), Vector.Sum(uv), Vector.Sum(vv));
        (double sumPU, double sumPV, double sumQU, double sumQV) = (Vector.Sum(pu), Vector.Sum(pv), Vector.Sum(qu), Vector.Sum(qv));
        double pull = lean * total;
        Span<double> matrix =
        [
            Vector.Sum(pp) + pull, 0, 0, 0, 0,
            Vector.Sum(pq), Vector.Sum(qq) + pull, 0, 0, 0,
            sumPU, sumQU, sumUU + pull / 8, 0, 0,
            sumPV, sumQV, sumUV, sumVV + pull / 8, 0,
            sumUU - sumVV, 2 * sumUV, Vector.Sum(su), Vector.Sum(sv), total,
        ];
        Span<double> vector = [Vector.Sum(pt), Vector.Sum(qt), sumPU + sumQV, sumQU - sumPV, sumUU + sumVV];
        if (!Cholesky.Factor(matrix, vector.Length))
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

        Outline outline = Outline.FromSquare(u0, v0, size * c, -size * b, size * a).MappedBy(rough);
        return outline.IsValid ? outline : null;
    }
}
