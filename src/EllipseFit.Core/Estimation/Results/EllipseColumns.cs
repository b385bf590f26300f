using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Estimation;

/// <summary>An outline and its covariance as the quantities that users read, each with its error.</summary>
internal sealed class EllipseColumns
{
    private const int Size = Outline.Size;

    // Axes closer than this many errors of their difference may as well be equal.
    private const double CircleThreshold = 3;

    private const double Z95 = 1.96;

    // Of the axes' difference. With it a true circle's axis passes a one-sided test at two errors about as rarely as any other size.
    private const double Reach = 0.33;

    /// <param name="scaleError">The relative error of the pixel size, which all sizes share.</param>
    public EllipseColumns(Outline outline, double[] covariance, double scaleError)
    {
        Ellipse = outline.ToEllipse();
        (double a, double b) = (Ellipse.SemiMajorAxis, Ellipse.SemiMinorAxis);
        Covariance = FlatMatrix.Propagate(OutlineJacobians.ToEllipse(outline), covariance, Size);

        double differenceError = Math.Sqrt(Math.Max(0, AxisVariance(1, -1)));
        IsNearlyCircular = a - b <= CircleThreshold * differenceError + 1e-9 * a;

        double radius = Math.Sqrt(a * b);
        double radiusError = Math.Sqrt(AxisVariance(b, a) / (4 * a * b) + Square(scaleError * radius));
        Diameter = new(2 * radius, 2 * radiusError);
        Area = new(Math.PI * a * b, 2 * Math.PI * radius * radiusError);

        double eccentricity = a - b <= 1e-9 * a ? 0 : EccentricityOf(a, b);
        if (IsNearlyCircular)
        {
            // Noise alone pushes a circle's axes apart, so the errors must reach back to the circle.
            double widest = EccentricityOf(a + Z95 * differenceError / 2, Math.Max(0, b - Z95 * differenceError / 2));
            Eccentricity = new(eccentricity, Math.Max(1.01 * eccentricity, widest - eccentricity) / Z95);
            AddToAxes(Reach * (a - b), Reach * (b - a));
            for (int i = 0; i < Size; i++)
            {
                Covariance[4 * Size + i] = Covariance[i * Size + 4] = double.NaN;
            }
        }
        else
        {
            Eccentricity = new(eccentricity, Math.Sqrt(AxisVariance(b / a, -1)) * b / (a * a * eccentricity));
        }

        AddToAxes(scaleError * a, scaleError * b);
    }

    public Ellipse Ellipse { get; }

    /// <summary>Of the centre, the semi-axes and the angle in degrees, row-major.</summary>
    public double[] Covariance { get; }

    public Measured Diameter { get; }

    public Measured Area { get; }

    public Measured Eccentricity { get; }

    public bool IsNearlyCircular { get; }

    public double Error(int index) => Math.Sqrt(Covariance[index * (Size + 1)]);

    private static double Square(double value) => value * value;

    private static double EccentricityOf(double a, double b) => Math.Sqrt(1 - Square(b / a));

    private double AxisVariance(double major, double minor) =>
        major * major * Covariance[12] + 2 * major * minor * Covariance[13] + minor * minor * Covariance[18];

    /// <summary>Adds one source of error that moves the two axes together by these amounts.</summary>
    private void AddToAxes(double major, double minor)
    {
        Covariance[12] += major * major;
        Covariance[13] = Covariance[17] += major * minor;
        Covariance[18] += minor * minor;
    }
}
