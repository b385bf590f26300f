using System.Runtime.CompilerServices;

namespace EllipseFit.Geometry;

/// <summary>
/// An ellipse as the curve c + S·(cos t, sin t), with S symmetric and positive definite. Unlike axes and an angle, these
/// five numbers are smooth at circles, so estimates and their covariances are kept in this form and order.
/// </summary>
internal readonly record struct Outline(double X, double Y, double Sxx, double Sxy, double Syy)
{
    public const int Size = 5;

    public static Outline Undefined { get; } = new(double.NaN, double.NaN, double.NaN, double.NaN, double.NaN);

    public double Determinant => Sxx * Syy - Sxy * Sxy;

    public bool IsValid => Sxx > 0 && Determinant > 0 && double.IsFinite(X + Y + Determinant);

    /// <summary>The radius of the circle of equal area.</summary>
    public double Radius => Math.Sqrt(Determinant);

    public double Area => Math.PI * Determinant;

    public double SemiMajorAxis => (Sxx + Syy) / 2 + HalfDifference;

    public double SemiMinorAxis => (Sxx + Syy) / 2 - HalfDifference;

    /// <summary>Half the difference of the semi-axes.</summary>
    public double HalfDifference => Math.Sqrt((Sxx - Syy) * (Sxx - Syy) / 4 + Sxy * Sxy);

    public double HalfWidth => Math.Sqrt(Sxx * Sxx + Sxy * Sxy);

    public double HalfHeight => Math.Sqrt(Syy * Syy + Sxy * Sxy);

    public static Outline Circle(double x, double y, double radius) => new(x, y, radius, 0, radius);

    public static Outline From(Ellipse ellipse)
    {
        (double sin, double cos) = Math.SinCos(2 * ellipse.AngleRadians);
        double mean = (ellipse.SemiMajorAxis + ellipse.SemiMinorAxis) / 2;
        double half = (ellipse.SemiMajorAxis - ellipse.SemiMinorAxis) / 2;
        return new(ellipse.CenterX, ellipse.CenterY, mean + half * cos, half * sin, mean - half * cos);
    }

    public static Outline From(ReadOnlySpan<double> values) => new(values[0], values[1], values[2], values[3], values[4]);

    /// <summary>The outline whose S is the square root of the given symmetric matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Outline FromSquare(double x, double y, double xx, double xy, double yy)
    {
        double root = Math.Sqrt(xx * yy - xy * xy);
        double norm = Math.Sqrt(xx + yy + 2 * root);
        return new(x, y, (xx + root) / norm, xy / norm, (yy + root) / norm);
    }

    /// <summary>With a symmetric matrix added to S², as a blur's covariance adds to second moments.</summary>
    public Outline AddToSquare(double xx, double xy, double yy) =>
        FromSquare(X, Y, HalfWidth * HalfWidth + xx, Sxy * (Sxx + Syy) + xy, HalfHeight * HalfHeight + yy);

    public void CopyTo(Span<double> values) => (values[0], values[1], values[2], values[3], values[4]) = (X, Y, Sxx, Sxy, Syy);

    public Ellipse ToEllipse() =>
        new(X, Y, SemiMajorAxis, SemiMinorAxis, Ellipse.WrapDegrees(Math.Atan2(2 * Sxy, Sxx - Syy) * (90 / Math.PI)));

    public (double X, double Y) PointAt(double cos, double sin) => (X + Sxx * cos + Sxy * sin, Y + Sxy * cos + Syy * sin);

    /// <summary>A point's place in the frame where this outline is the unit circle.</summary>
    public (double U, double V) ToUnitCircle(double x, double y)
    {
        double scale = 1 / Determinant;
        return ((Syy * (x - X) - Sxy * (y - Y)) * scale, (Sxx * (y - Y) - Sxy * (x - X)) * scale);
    }

    /// <summary>0 at the centre and 1 on the outline.</summary>
    public double RelativeRadius(double x, double y)
    {
        (double u, double v) = ToUnitCircle(x, y);
        return Math.Sqrt(u * u + v * v);
    }

    /// <summary>About how far a point lies outside the outline; negative inside it.</summary>
    public double SignedDistance(double x, double y)
    {
        (double u, double v) = ToUnitCircle(x, y);
        (double nx, double ny) = (Syy * u - Sxy * v, Sxx * v - Sxy * u);
        double radius = Math.Sqrt(u * u + v * v);
        return radius > 0 ? (radius - 1) * radius * Determinant / Math.Sqrt(nx * nx + ny * ny) : -SemiMinorAxis;
    }

    /// <summary>How far the outline reaches from its centre along a unit vector.</summary>
    public double Extent(double nx, double ny)
    {
        double u = Sxx * nx + Sxy * ny;
        double v = Sxy * nx + Syy * ny;
        return Math.Sqrt(u * u + v * v);
    }

    /// <summary>Where a row enters and leaves the outline; the same point twice where it misses.</summary>
    public (double Left, double Right) Chord(double y)
    {
        double heightSquared = Syy * Syy + Sxy * Sxy;
        double middle = X + (y - Y) * Sxy * (Sxx + Syy) / heightSquared;
        double half = Determinant / heightSquared * Math.Sqrt(Math.Max(0, heightSquared - (y - Y) * (y - Y)));
        return (middle - half, middle + half);
    }

    /// <summary>The distance to another outline along the line between their centres; negative where they overlap.</summary>
    public double GapTo(Outline other)
    {
        double distance = Math.Sqrt((other.X - X) * (other.X - X) + (other.Y - Y) * (other.Y - Y));
        return distance > 0
            ? distance * (1 - 1 / RelativeRadius(other.X, other.Y) - 1 / other.RelativeRadius(X, Y))
            : -Radius - other.Radius;
    }

    /// <summary>A bound on how far any point of this outline lies from its twin on another.</summary>
    public double DistanceTo(Outline other)
    {
        Outline change = new(X - other.X, Y - other.Y, Sxx - other.Sxx, Sxy - other.Sxy, Syy - other.Syy);
        return Math.Sqrt(change.X * change.X + change.Y * change.Y) + Math.Abs(change.Sxx + change.Syy) / 2 + change.HalfDifference;
    }

    /// <summary>The share of a ring inside another outline, at a relative radius, that this outline covers.</summary>
    public double ShareOf(Outline other, double radius)
    {
        const int Points = 12;
        (double cos, double sin, int inside) = (radius, 0, 0);
        for (int i = 0; i < Points; i++, (cos, sin) = (cos * 0.8660254 - sin * 0.5, sin * 0.8660254 + cos * 0.5))
        {
            (double x, double y) = other.PointAt(cos, sin);
            inside += RelativeRadius(x, y) < 1 ? 1 : 0;
        }

        return (double)inside / Points;
    }

    public Outline Translate(double dx, double dy) => this with { X = X + dx, Y = Y + dy };

    /// <summary>Scales about the centre.</summary>
    public Outline Resize(double factor) => new(X, Y, Sxx * factor, Sxy * factor, Syy * factor);

    /// <summary>Adds a margin to both semi-axes.</summary>
    public Outline Grow(double margin) => new(X, Y, Sxx + margin, Sxy, Syy + margin);

    /// <summary>The image under the map that takes the unit circle to another outline.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Outline MappedBy(Outline frame)
    {
        (double x, double y) = frame.PointAt(X, Y);
        (double a, double b) = (frame.Sxx * Sxx + frame.Sxy * Sxy, frame.Sxx * Sxy + frame.Sxy * Syy);
        (double c, double d) = (frame.Sxy * Sxx + frame.Syy * Sxy, frame.Sxy * Sxy + frame.Syy * Syy);
        return FromSquare(x, y, a * a + b * b, a * c + b * d, c * c + d * d);
    }

    /// <summary>The image under (x, y) → (scaleX·x, scaleY·y).</summary>
    public Outline Stretch(double scaleX, double scaleY) => scaleX == scaleY
        ? new(X * scaleX, Y * scaleX, Sxx * scaleX, Sxy * scaleX, Syy * scaleX)
        : FromSquare(
            X * scaleX,
            Y * scaleY,
            scaleX * scaleX * (Sxx * Sxx + Sxy * Sxy),
            scaleX * scaleY * Sxy * (Sxx + Syy),
            scaleY * scaleY * (Syy * Syy + Sxy * Sxy));

    public PixelRegion Bounds(double margin) =>
        PixelRegion.Around(X - HalfWidth - margin, Y - HalfHeight - margin, X + HalfWidth + margin, Y + HalfHeight + margin);
}
