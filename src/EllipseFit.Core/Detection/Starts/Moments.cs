using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection;

/// <summary>A weight's sum, centre and central second moments.</summary>
internal readonly record struct Moments(double Mass, double X, double Y, double Xx, double Xy, double Yy)
{
    /// <summary>The flat ellipse that has these moments once it is blurred by a given variance.</summary>
    public Outline ToOutline(double variance) => Outline.FromSquare(X, Y, Xx - variance, Xy, Yy - variance).Resize(2);
}

/// <summary>The running sums behind <see cref="Moments"/>, about an origin near the weight so that single precision is enough.</summary>
internal struct MomentSums
{
    private Floats mass, x, y, xx, xy, yy;

    [MethodImpl(Lanes.Inline)]
    public void Add(Floats weight, Floats dx, Floats dy)
    {
        (Floats alongX, Floats alongY) = (weight * dx, weight * dy);
        mass += weight;
        x += alongX;
        y += alongY;
        xx = Lanes.MulAdd(alongX, dx, xx);
        xy = Lanes.MulAdd(alongX, dy, xy);
        yy = Lanes.MulAdd(alongY, dy, yy);
    }

    [MethodImpl(Lanes.Inline)]
    public void Subtract(MomentSums other, float factor)
    {
        (mass, x, y) = (mass - other.mass * factor, x - other.x * factor, y - other.y * factor);
        (xx, xy, yy) = (xx - other.xx * factor, xy - other.xy * factor, yy - other.yy * factor);
    }

    [MethodImpl(Lanes.Inline)]
    public readonly Moments ToMoments(double originX, double originY)
    {
        double total = Vector.Sum(mass);
        (double meanX, double meanY) = (Vector.Sum(x) / total, Vector.Sum(y) / total);
        return new(
            total, originX + meanX, originY + meanY, Vector.Sum(xx) / total - meanX * meanX, Vector.Sum(xy) / total - meanX * meanY, Vector.Sum(yy) / total - meanY * meanY);
    }
}
