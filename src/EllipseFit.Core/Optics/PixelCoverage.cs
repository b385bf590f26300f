using EllipseFit.Geometry;

namespace EllipseFit.Optics;

/// <summary>An ellipse with no blur, where the contour integral would converge slowly.</summary>
internal static class PixelCoverage
{
    /// <summary>The exact share of the pixel at (x, y) that the ellipse covers.</summary>
    public static double Of(Outline outline, int x, int y)
    {
        double radius = outline.RelativeRadius(x, y);
        if (Math.Abs(radius - 1) * outline.SemiMinorAxis > 0.75)
        {
            return radius < 1 ? 1 : 0;
        }

        // Where the ellipse is the unit circle the pixel is a parallelogram, whose sides span four signed wedges.
        ReadOnlySpan<double> corners = [-0.5, -0.5, 0.5, -0.5, 0.5, 0.5, -0.5, 0.5, -0.5, -0.5];
        double area = 0;
        for (int i = 0; i < 8; i += 2)
        {
            area += Wedge(outline.ToUnitCircle(x + corners[i], y + corners[i + 1]), outline.ToUnitCircle(x + corners[i + 2], y + corners[i + 3]));
        }

        return Math.Clamp(area * outline.Determinant, 0, 1);
    }

    /// <summary>The signed area that the unit disc shares with the triangle (0, a, b).</summary>
    private static double Wedge((double U, double V) a, (double U, double V) b)
    {
        (double du, double dv) = (b.U - a.U, b.V - a.V);
        double length = du * du + dv * dv;
        double nearest = -(a.U * du + a.V * dv) / length;
        double half = Math.Sqrt(Math.Max(0, nearest * nearest - (a.U * a.U + a.V * a.V - 1) / length));
        (double enter, double leave) = (Math.Clamp(nearest - half, 0, 1), Math.Clamp(nearest + half, 0, 1));
        (double U, double V) first = (a.U + enter * du, a.V + enter * dv);
        (double U, double V) last = (a.U + leave * du, a.V + leave * dv);
        return (Angle(a, first) + first.U * last.V - first.V * last.U + Angle(last, b)) / 2;
    }

    private static double Angle((double U, double V) a, (double U, double V) b) => Math.Atan2(a.U * b.V - a.V * b.U, a.U * b.U + a.V * b.V);
}
