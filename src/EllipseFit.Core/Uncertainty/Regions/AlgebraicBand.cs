using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Uncertainty;

/// <summary>The paper's region: the points where (θᵀu)² ≤ critical value · uᵀΛu, with u = (x², xy, y², x, y, 1).</summary>
internal sealed class AlgebraicBand : Band
{
    // A band that reaches this many times as far as the outline is taken to have no end.
    private const double Endless = 50;

    private readonly Outline outline;
    private readonly double criticalValue;
    private readonly double[] conic;
    private readonly double[] conicCovariance;

    public AlgebraicBand(Outline outline, double[] covariance, double criticalValue)
    {
        // Centred on the ellipse and scaled to it: the band then depends neither on the origin nor on the unit.
        Outline centered = outline.Resize(1 / outline.Radius) with { X = 0, Y = 0 };
        (this.outline, this.criticalValue, conic) = (outline, criticalValue, Conic.From(centered).Normalize().ToArray());
        conicCovariance = ConicJacobians.UnitCovariance(centered, Array.ConvertAll(covariance, value => value / outline.Determinant));
    }

    public override bool Contains(double x, double y)
    {
        (x, y) = ((x - outline.X) / outline.Radius, (y - outline.Y) / outline.Radius);
        ReadOnlySpan<double> u = [x * x, x * y, y * y, x, y, 1];
        double value = FlatMatrix.Dot(conic, u);
        return value * value <= criticalValue * FlatMatrix.Variance(u, conicCovariance);
    }

    /// <summary>Along rays from the centre, to the first point on each side of the outline that is not in the band.</summary>
    public override BandShape Trace()
    {
        ((double X, double Y)[] outer, (double X, double Y)[] inner) = (new (double, double)[Samples], new (double, double)[Samples]);
        (double width, bool hasHole) = (0, false);
        for (int i = 0; i < Samples; i++)
        {
            (double sin, double cos) = Turns[i];
            (double far, double near) = (Edge(cos, sin, Endless), Edge(cos, sin, 0));
            (outer[i], inner[i]) = (outline.PointAt(far * cos, far * sin), outline.PointAt(near * cos, near * sin));
            hasHole |= near > 0;

            // Across the outline, a step along the ray counts by the distance of the tangent from the centre.
            double tangent = outline.Determinant / outline.Extent(-sin, cos);
            width = Math.Max(width, far < Endless ? (far - near) * tangent : double.PositiveInfinity);
        }

        return new(outer, hasHole ? inner : [], width);
    }

    /// <summary>The relative radius between 1 and the limit at which a ray leaves the band.</summary>
    private double Edge(double cos, double sin, double limit)
    {
        bool IsIn(double share)
        {
            double radius = 1 + share * (limit - 1);
            (double x, double y) = outline.PointAt(radius * cos, radius * sin);
            return Contains(x, y);
        }

        (double inside, double outside) = (0, 1e-5);
        while (IsIn(outside))
        {
            if (outside == 1)
            {
                return limit;
            }

            (inside, outside) = (outside, Math.Min(1, outside * 1.5));
        }

        for (int i = 0; i < 24; i++)
        {
            double middle = (inside + outside) / 2;
            (inside, outside) = IsIn(middle) ? (middle, outside) : (inside, middle);
        }

        return 1 + inside * (limit - 1);
    }
}
