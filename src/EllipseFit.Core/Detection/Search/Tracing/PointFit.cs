using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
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

        (Vector128<float> first, Vector128<float> second, Vector128<float> third, Vector128<float> fourth) = (Lanes.Sums(sw, uu, uv, vv), Lanes.Sums(pu, pv, qu, qv), Lanes.Sums(pp, pq, qq, pt), Lanes.Sums(qt, su, sv, sv));
        (double total, double sumUU, double sumUV, double sumVV) = (first[0], first[1], first[2], first[3]);
        (double sumPU, double sumPV, double sumQU, double sumQV) = (second[0], second[1], second[2], second[3]);
        double pull = lean * total;

        // Gauss's elimination, written out, since a search makes tens of thousands of these fits.
        (double a00, double a10, double a20, double a30, double a40, double b0) = (third[0] + pull, third[1], sumPU, sumPV, sumUU - sumVV, third[3]);
        double r0 = 1 / a00, l10 = a10 * r0, l20 = a20 * r0, l30 = a30 * r0, l40 = a40 * r0;
        (double a11, double a21, double a31, double a41, double b1) = (third[2] + pull - l10 * a10, sumQU - l20 * a10, sumQV - l30 * a10, 2 * sumUV - l40 * a10, fourth[0] - l10 * b0);
        double r1 = 1 / a11, l21 = a21 * r1, l31 = a31 * r1, l41 = a41 * r1;
        (double a22, double a32, double a42) = (sumUU + pull / 8 - l20 * a20 - l21 * a21, sumUV - l30 * a20 - l31 * a21, fourth[1] - l40 * a20 - l41 * a21);
        double r2 = 1 / a22, l32 = a32 * r2, l42 = a42 * r2, b2 = sumPU + sumQV - l20 * b0 - l21 * b1;
        (double a33, double a43) = (sumVV + pull / 8 - l30 * a30 - l31 * a31 - l32 * a32, fourth[2] - l40 * a30 - l41 * a31 - l42 * a32);
        double r3 = 1 / a33, l43 = a43 * r3, b3 = sumQU - sumPV - l30 * b0 - l31 * b1 - l32 * b2;
        double a44 = total - l40 * a40 - l41 * a41 - l42 * a42 - l43 * a43;
        if (!(a00 > 0 && a11 > 0 && a22 > 0 && a33 > 0 && a44 > 0))
        {
            return null;
        }

        double t = (sumUU + sumVV - l40 * b0 - l41 * b1 - l42 * b2 - l43 * b3) / a44, s = b3 * r3 - l43 * t, r = b2 * r2 - l42 * t - l32 * s;
        double skew = b1 * r1 - l41 * t - l31 * s - l21 * r, stretch = b0 * r0 - l40 * t - l30 * s - l20 * r - l10 * skew;
        (double a, double b, double c) = (1 - stretch, -skew, 1 + stretch);
        double determinant = a * c - b * b;
        (double u0, double v0) = ((c * r - b * s) / (2 * determinant), (a * s - b * r) / (2 * determinant));
        double size = (t + (r * u0 + s * v0) / 2) / determinant;
        if (!(determinant > 0 && size > 0))
        {
            return null;
        }

        Outline outline = Outline.FromSquare(u0, v0, size * c, -size * b, size * a).MappedBy(rough);
        return outline.IsValid ? outline : null;
    }
}
