using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Uncertainty;

/// <summary>
/// An estimated outline's support function h(n) = c·n + |S·n|, the place of its tangent line with the normal n. It is nearly
/// linear in (c, S), so its errors stay close to normal where those of the conic do not.
/// </summary>
internal sealed class SupportFunction(Outline outline, double[] covariance)
{
    public Outline Outline => outline;

    /// <summary>Measured from the centre, which keeps its digits far from the origin.</summary>
    public (double Reach, double Error) At(double nx, double ny)
    {
        (double u, double v) = (outline.Sxx * nx + outline.Sxy * ny, outline.Sxy * nx + outline.Syy * ny);
        double reach = Math.Sqrt(u * u + v * v);
        double variance = FlatMatrix.Variance([nx, ny, u * nx / reach, (u * ny + v * nx) / reach, v * ny / reach], covariance);
        return (reach, Math.Sqrt(Math.Max(0, variance)));
    }

    /// <summary>Rising angles of normals: half evenly spread, which resolves the tips, and half crowded on the flat sides.</summary>
    public double[] Directions(int count)
    {
        double[] angles = new double[count];
        for (int i = 0; i < count; i++)
        {
            double angle = Math.Tau * i / count - Math.PI;
            (double sin, double cos) = Math.SinCos(angle);
            angles[i] = i % 2 == 0 ? angle : Math.Atan2(outline.Sxx * sin - outline.Sxy * cos, outline.Syy * cos - outline.Sxy * sin);
        }

        Array.Sort(angles);
        return angles;
    }

    /// <summary>The most standard errors by which any tangent of another outline lies from this one's.</summary>
    public double GreatestDeparture(Outline other) => Directions(240).Max(angle =>
    {
        (double ny, double nx) = Math.SinCos(angle);
        (double reach, double error) = At(nx, ny);
        return Math.Abs((other.X - outline.X) * nx + (other.Y - outline.Y) * ny + other.Extent(nx, ny) - reach) / error;
    });
}
