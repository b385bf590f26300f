using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Calibration;

/// <summary>Takes pixels to a plane on which things lie, and back.</summary>
/// <param name="Varied">For each independent source of error, the map to the plane with that source off by <see cref="Step"/>.</param>
internal sealed record PlaneMap(PointMap ToPlane, PointMap ToImage, PointMap[] Varied, string Unit)
{
    /// <summary>In standard errors: small enough for a derivative, and far above rounding.</summary>
    public const double Step = 0.01;

    /// <summary>The lens must have a plane.</summary>
    /// <param name="unit">Null for the lens's own.</param>
    public static PlaneMap Of(LensCalibration lens, string? unit)
    {
        (Pose plane, double factor) = (lens.Plane!.Value, LengthUnits.Factor(lens.Unit!, unit ?? lens.Unit!));
        PointMap Moved(double[] change)
        {
            LensProjection projection = new(lens.Model, [.. lens.Projection.Terms.ToArray().Zip(change, (term, step) => term + step)]);
            Pose pose = plane.Move(change.AsSpan(LensTerms.Count));
            return (x, y) => pose.Meet(projection.Unproject(x, y)) is var point ? (factor * point.X, factor * point.Y) : default;
        }

        return new(
            Moved(new double[lens.CovarianceSize]),
            (x, y) => lens.Projection.Project(plane.ToCamera(x / factor, y / factor)),
            [.. Sources(lens.Covariance, lens.CovarianceSize).Select(Moved)],
            unit ?? lens.Unit!);
    }

    /// <summary>The stretch that makes a reference round and of its known size, with its centre as the origin.</summary>
    /// <param name="covariance">Of the reference's outline.</param>
    /// <param name="perspective">The standard error of the share by which the depth grows with each pixel along the reference's minor axis.</param>
    public static PlaneMap Of(Outline reference, double[] covariance, double diameter, double diameterError, double perspective, string unit)
    {
        static PointMap By(Outline outline, double radius) => (x, y) => outline.ToUnitCircle(x, y) is var (u, v) ? (radius * u, radius * v) : default;
        (double sin, double cos) = Math.SinCos(reference.ToEllipse().AngleRadians);
        (double X, double Y) InPerspective(double x, double y) => By(reference, diameter / 2 / (1 + Step * perspective * ((y - reference.Y) * cos - (x - reference.X) * sin)))(x, y);
        return new(
            By(reference, diameter / 2),
            (x, y) => reference.PointAt(2 * x / diameter, 2 * y / diameter),
            [.. Sources(covariance, Outline.Size).Select(change => By(Add(reference, change), diameter / 2)), By(reference, (diameter + Step * diameterError) / 2), InPerspective],
            unit);
    }

    /// <summary>The columns of Cholesky's factor, each times <see cref="Step"/>.</summary>
    public static IEnumerable<double[]> Sources(double[] covariance, int size)
    {
        double[] factor = new double[size * size];
        Cholesky.FactorSingular(covariance, factor, size);
        return Enumerable.Range(0, size).Select(column => Enumerable.Range(0, size)
            .Select(row => row < column ? 0 : Step * (row == column ? 1 / factor[row * size + column] : factor[row * size + column])).ToArray());
    }

    public static Outline Add(Outline outline, double[] change) =>
        new(outline.X + change[0], outline.Y + change[1], outline.Sxx + change[2], outline.Sxy + change[3], outline.Syy + change[4]);
}
