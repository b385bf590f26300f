namespace EllipseFit.Calibration;

/// <summary>Where a plane lies before the camera: its two unit axes and its origin.</summary>
internal readonly record struct Pose(Point3 XAxis, Point3 YAxis, Point3 Origin)
{
    /// <summary>A change of pose is a small turn about the plane's origin, and then a shift, both in the camera's axes.</summary>
    public const int Size = 6;

    public Point3 Normal => XAxis.Cross(YAxis);

    /// <summary>OpenCV's <c>rvec</c>.</summary>
    public Point3 RotationVector
    {
        get
        {
            // Each row is the quaternion (w, x, y, z) times one of its parts. The largest part gives the most exact row.
            (Point3 a, Point3 b, Point3 c) = (XAxis, YAxis, Normal);
            double[][] rows =
            [
                [1 + a.X + b.Y + c.Z, b.Z - c.Y, c.X - a.Z, a.Y - b.X],
                [b.Z - c.Y, 1 + a.X - b.Y - c.Z, a.Y + b.X, c.X + a.Z],
                [c.X - a.Z, a.Y + b.X, 1 - a.X + b.Y - c.Z, b.Z + c.Y],
                [a.Y - b.X, c.X + a.Z, b.Z + c.Y, 1 - a.X - b.Y + c.Z],
            ];
            double[] quaternion = rows[Enumerable.Range(0, 4).MaxBy(i => rows[i][i])];
            Point3 axis = (quaternion[0] < 0 ? -1 : 1) * Point3.From(quaternion.AsSpan(1));
            return axis.Length == 0 ? default : 2 * Math.Atan2(axis.Length, Math.Abs(quaternion[0])) * axis.Direction;
        }
    }

    public static Pose From(Point3 rotationVector, Point3 translation) =>
        new(new Point3(1, 0, 0).Turn(rotationVector), new Point3(0, 1, 0).Turn(rotationVector), translation);

    public Point3 ToCamera(double x, double y) => Origin + x * XAxis + y * YAxis;

    public Pose Move(ReadOnlySpan<double> step) => new(XAxis.Turn(Point3.From(step)), YAxis.Turn(Point3.From(step)), Origin + Point3.From(step[3..]));

    /// <summary>Where a ray from the camera meets the plane; NaN past the horizon.</summary>
    public (double X, double Y) Meet(Point3 ray)
    {
        double reach = Normal.Dot(Origin) / Normal.Dot(ray);
        Point3 offset = (reach > 0 && double.IsFinite(reach) ? reach : double.NaN) * ray - Origin;
        return (offset.Dot(XAxis), offset.Dot(YAxis));
    }
}
