namespace EllipseFit.Geometry;

/// <summary>A point of an outline, with the outward unit normal and the curvature there.</summary>
/// <param name="Cos">Of the outline's own angle t.</param>
internal readonly record struct OutlineNormal(double X, double Y, double NormalX, double NormalY, double Curvature, double Cos, double Sin)
{
    public static OutlineNormal At(Outline outline, double cos, double sin)
    {
        (double x, double y) = outline.PointAt(cos, sin);
        (double nx, double ny) = (outline.Syy * cos - outline.Sxy * sin, outline.Sxx * sin - outline.Sxy * cos);
        double scale = 1 / Math.Sqrt(nx * nx + ny * ny);
        return new(x, y, nx * scale, ny * scale, outline.Determinant * scale * scale * scale, cos, sin);
    }

    public static OutlineNormal At(Outline outline, double angle) => Math.SinCos(angle) is var (sin, cos) ? At(outline, cos, sin) : default;

    /// <summary>All round an outline from an angle onwards, at even steps of its length: about a pixel, within limits on their number.</summary>
    public static OutlineNormal[] Around(Outline outline, int least, int most, double from = 0)
    {
        // Ramanujan's perimeter, and the midpoint rule for the angle that each step takes.
        (double a, double b) = (outline.SemiMajorAxis, outline.SemiMinorAxis);
        double perimeter = Math.PI * (3 * (a + b) - Math.Sqrt((3 * a + b) * (a + 3 * b)));
        OutlineNormal[] normals = new OutlineNormal[(int)Math.Clamp(perimeter, least, most)];
        (double step, (double sin, double cos)) = (perimeter / normals.Length, Math.SinCos(from));
        double Turn(double c, double s) => step / Math.Sqrt(Square(outline.Syy * c - outline.Sxy * s) + Square(outline.Sxx * s - outline.Sxy * c));
        for (int i = 0; i < normals.Length; i++)
        {
            normals[i] = At(outline, cos, sin);
            (double halfCos, double halfSin) = Rotate(cos, sin, Turn(cos, sin) / 2);
            (cos, sin) = Rotate(cos, sin, Turn(halfCos, halfSin));
        }

        return normals;
    }

    /// <summary>The outline's point that is nearest to another.</summary>
    public static OutlineNormal Nearest(Outline outline, double x, double y)
    {
        // In the axes' frame and one quadrant. Each step goes to the nearest point of the circle of curvature.
        (double a, double b, double half) = (outline.SemiMajorAxis, outline.SemiMinorAxis, outline.HalfDifference);
        (double axisSin, double axisCos) = half > 0 ? Math.SinCos(Math.Atan2(2 * outline.Sxy, outline.Sxx - outline.Syy) / 2) : (0, 1);
        (double u, double v) = ((x - outline.X) * axisCos + (y - outline.Y) * axisSin, (y - outline.Y) * axisCos - (x - outline.X) * axisSin);
        (double cos, double sin, double focal) = (Math.Sqrt(0.5), Math.Sqrt(0.5), a * a - b * b);
        for (int round = 0; round < 40; round++)
        {
            (double centerU, double centerV) = (focal * cos * cos * cos / a, -focal * sin * sin * sin / b);
            (double du, double dv) = (Math.Abs(u) - centerU, Math.Abs(v) - centerV);
            double scale = Math.Sqrt((Square(a * cos - centerU) + Square(b * sin - centerV)) / (du * du + dv * dv));
            (double nextCos, double nextSin) = (Math.Clamp((centerU + scale * du) / a, 0, 1), Math.Clamp((centerV + scale * dv) / b, 0, 1));
            double length = Math.Sqrt(nextCos * nextCos + nextSin * nextSin);
            if (!(Math.Abs(nextCos / length - cos) + Math.Abs(nextSin / length - sin) > 1e-12))
            {
                break;
            }

            (cos, sin) = (nextCos / length, nextSin / length);
        }

        (cos, sin) = (Math.CopySign(cos, u), Math.CopySign(sin, v));
        return At(outline, cos * axisCos - sin * axisSin, cos * axisSin + sin * axisCos);
    }

    /// <summary>How far a point lies outside the tangent.</summary>
    public double OffsetOf(double x, double y) => (x - X) * NormalX + (y - Y) * NormalY;

    public (double X, double Y) Along(double offset) => (X + offset * NormalX, Y + offset * NormalY);

    /// <summary>How far each of the outline's five numbers moves it outwards here.</summary>
    public double[] Slopes() => [NormalX, NormalY, NormalX * Cos, NormalX * Sin + NormalY * Cos, NormalY * Sin];

    private static double Square(double value) => value * value;

    /// <summary>By a small angle, without the cost of a sine.</summary>
    private static (double Cos, double Sin) Rotate(double cos, double sin, double angle)
    {
        double tangent = angle / 2 * (1 + angle * angle / 12), scale = 1 / (1 + tangent * tangent);
        (double turnCos, double turnSin) = ((1 - tangent * tangent) * scale, 2 * tangent * scale);
        return (cos * turnCos - sin * turnSin, sin * turnCos + cos * turnSin);
    }
}
