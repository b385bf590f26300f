namespace EllipseFit.Published;

/// <summary>Groves' area of intersection of an ellipse and a rectangle whose sides lie along its axes (the paper's Appendix A).</summary>
internal static class GrovesArea
{
    /// <summary>For the rectangle centred at (x, y) in the frame where the ellipse is (x/a)² + (y/b)² = 1.</summary>
    public static double Intersect(double a, double b, double x, double y, double width, double height)
    {
        (double left, double right) = ((x - width / 2) / a, (x + width / 2) / a);
        (double bottom, double top) = ((y - height / 2) / b, (y + height / 2) / b);
        return a * b * (Quadrant(left, right, bottom, top) + Quadrant(-right, -left, bottom, top)
            + Quadrant(-right, -left, -top, -bottom) + Quadrant(left, right, -top, -bottom));
    }

    /// <summary>The part of a rectangle that lies in the first quadrant of the unit circle.</summary>
    private static double Quadrant(double left, double right, double bottom, double top)
    {
        if (right <= 0 || top <= 0)
        {
            return 0;
        }

        (left, bottom) = (Math.Max(0, left), Math.Max(0, bottom));
        if (right * right + top * top <= 1)
        {
            return (right - left) * (top - bottom);
        }

        // Cases I to V differ only in which of these three vertices lie inside.
        return Beyond(left, bottom) - Beyond(right, bottom) - Beyond(left, top);
    }

    /// <summary>The area of the unit circle above and to the right of a vertex: half of Groves' F(U, V).</summary>
    private static double Beyond(double u, double v)
    {
        if (u * u + v * v >= 1)
        {
            return 0;
        }

        (double rootU, double rootV) = (Math.Sqrt(1 - u * u), Math.Sqrt(1 - v * v));

        // The paper's arcsine, which loses half its digits for a vertex near the centre.
        double angle = Math.Atan2(rootU * rootV - u * v, u * rootV + v * rootU);
        return (angle - u * rootU - v * rootV + 2 * u * v) / 2;
    }
}
