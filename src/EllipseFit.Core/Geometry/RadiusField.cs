using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Numerics;

namespace EllipseFit.Geometry;

/// <summary>An outline's <see cref="Outline.ToUnitCircle"/> for vectors of a window's pixels.</summary>
internal readonly struct RadiusField
{
    private readonly Floats centerX, centerY, xx, xy, yy;

    [MethodImpl(Lanes.Inline)]
    public RadiusField(Outline outline, PixelRegion window)
    {
        double scale = 1 / outline.Determinant;
        (centerX, centerY) = (Lanes.All(outline.X - window.X), Lanes.All(outline.Y - window.Y));
        (xx, xy, yy) = (Lanes.All(outline.Syy * scale), Lanes.All(-outline.Sxy * scale), Lanes.All(outline.Sxx * scale));
    }

    [MethodImpl(Lanes.Inline)]
    public void Map(Floats x, Floats y, out Floats u, out Floats v)
    {
        x -= centerX;
        y -= centerY;
        u = Lanes.MulAdd(x, xx, y * xy);
        v = Lanes.MulAdd(y, yy, x * xy);
    }

    /// <summary>The relative radius of some points.</summary>
    /// <param name="slope">How fast it grows there, per pixel.</param>
    [MethodImpl(Lanes.Inline)]
    public Floats Radius(Floats x, Floats y, out Floats slope)
    {
        Map(x, y, out Floats u, out Floats v);
        (Floats slopeX, Floats slopeY) = (u * xx + v * xy, u * xy + v * yy);
        Floats radius = Vector.SquareRoot(Lanes.MulAdd(u, u, Lanes.MulAdd(v, v, new Floats(1e-20f))));
        slope = Vector.SquareRoot(Lanes.MulAdd(slopeX, slopeX, Lanes.MulAdd(slopeY, slopeY, new Floats(1e-30f)))) / radius;
        return radius;
    }

    /// <summary>About how far points lie outside the outline.</summary>
    [MethodImpl(Lanes.Inline)]
    public Floats Distance(Floats x, Floats y) => (Radius(x, y, out Floats slope) - Floats.One) / slope;

    [MethodImpl(Lanes.Inline)]
    public Floats Squared(Floats x, Floats y)
    {
        Map(x, y, out Floats u, out Floats v);
        return Lanes.MulAdd(u, u, v * v);
    }
}
