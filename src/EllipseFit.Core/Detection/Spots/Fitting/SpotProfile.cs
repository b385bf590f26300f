using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics;

namespace EllipseFit.Detection.Spots;

/// <summary>The share of a spot's light that falls on each pixel, and its derivatives.</summary>
internal readonly struct SpotProfile
{
    private const float Offset = SpotInterior.Offset;

    // From this radius on, one point with the pixel's variance is right to 0.05% of the peak.
    private const double SmoothRadius = 2.8;

    private readonly float xx, xy, yy, height;
    private readonly bool isSharp;

    public SpotProfile(Outline outline, bool isSharp)
    {
        // The covariance is S²/4 and the pixel's own; xx, xy and yy are its inverse.
        double own = 1.0 / 12 - (isSharp ? Offset * Offset : 0);
        (double a, double b, double c) = (outline.HalfWidth * outline.HalfWidth / 4 + own, outline.Sxy * (outline.Sxx + outline.Syy) / 4, outline.HalfHeight * outline.HalfHeight / 4 + own);
        double determinant = a * c - b * b;
        (xx, xy, yy, this.isSharp) = ((float)(c / determinant), (float)(-b / determinant), (float)(a / determinant), isSharp);
        height = (float)((isSharp ? 0.25 : 1) / (Math.Tau * Math.Sqrt(determinant)));
    }

    public static bool IsSharp(Outline outline) => outline.SemiMinorAxis < SmoothRadius;

    /// <summary>At pixels that lie this far from the centre.</summary>
    [MethodImpl(Lanes.Inline)]
    public Floats At(Floats x, Floats y)
    {
        Floats sum = default;
        for (int corner = 0; corner < (isSharp ? 4 : 1); corner++)
        {
            sum += Point(x, y, corner, out _, out _);
        }

        return sum;
    }

    /// <summary>The same, with its derivatives by the centre and by the covariance's three numbers.</summary>
    [MethodImpl(Lanes.Inline)]
    public Floats At(Floats x, Floats y, out Floats byX, out Floats byY, out Floats byXx, out Floats byXy, out Floats byYy)
    {
        Floats sum = default, u = default, v = default, uu = default, uv = default, vv = default;
        for (int corner = 0; corner < (isSharp ? 4 : 1); corner++)
        {
            Floats light = Point(x, y, corner, out Floats p, out Floats q), lightP = light * p, lightQ = light * q;
            sum += light;
            u += lightP;
            v += lightQ;
            uu = Lanes.MulAdd(lightP, p, uu);
            uv = Lanes.MulAdd(lightP, q, uv);
            vv = Lanes.MulAdd(lightQ, q, vv);
        }

        byX = u;
        byY = v;
        byXx = (uu - sum * xx) * 0.5f;
        byXy = uv - sum * xy;
        byYy = (vv - sum * yy) * 0.5f;
        return sum;
    }

    [MethodImpl(Lanes.Inline)]
    private Floats Point(Floats x, Floats y, int corner, out Floats p, out Floats q)
    {
        if (isSharp)
        {
            x += new Floats((corner & 1) == 0 ? Offset : -Offset);
            y += new Floats(corner < 2 ? Offset : -Offset);
        }

        p = x * xx + y * xy;
        q = x * xy + y * yy;
        return Lanes.Exp((x * p + y * q) * -0.5f) * height;
    }
}
