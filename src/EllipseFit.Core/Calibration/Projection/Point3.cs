namespace EllipseFit.Calibration;

/// <summary>A point or a direction in the camera's frame: x right, y down and z along the optical axis.</summary>
internal readonly record struct Point3(double X, double Y, double Z)
{
    public double Length => Math.Sqrt(Dot(this));

    public Point3 Direction => 1 / Length * this;

    public static Point3 operator +(Point3 a, Point3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Point3 operator -(Point3 a, Point3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Point3 operator *(double factor, Point3 a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    public static Point3 From(ReadOnlySpan<double> values) => new(values[0], values[1], values[2]);

    public double Dot(Point3 other) => X * other.X + Y * other.Y + Z * other.Z;

    public Point3 Cross(Point3 other) => new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);

    /// <summary>Turned about a vector by its length in radians: Rodrigues' formula.</summary>
    public Point3 Turn(Point3 rotation)
    {
        double angle = rotation.Length;
        if (angle == 0)
        {
            return this;
        }

        Point3 axis = rotation.Direction;
        (double sin, double cos) = Math.SinCos(angle);
        return cos * this + sin * axis.Cross(this) + (1 - cos) * axis.Dot(this) * axis;
    }

    /// <summary>The angle between two lines, from 0 to 90.</summary>
    public double DegreesFrom(Point3 other) => double.RadiansToDegrees(Math.Atan2(Cross(other).Length, Math.Abs(Dot(other))));

    public double[] ToArray() => [X, Y, Z];
}
