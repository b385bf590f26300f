using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Uncertainty;
using MathNet.Numerics.Distributions;

namespace EllipseFit.Metrology;

/// <summary>Whether points are of this shape, and tell it. The reasons are those of a fit of an image.</summary>
internal static class PointChecks
{
    /// <summary>As a share of the points' extent: distances this small are the arithmetic's.</summary>
    public const double Rounding = 1e-9;

    // As shares of the radius, as for an edge in an image.
    private const double LargestDeparture = 0.025, LargestRoughness = 0.13;

    // As a share of a semi-axis: with a larger error the sum of squares is far from a parabola.
    private const double LargestError = 0.08;

    // A fit that chose its own points must keep more than this share.
    private const double LeastKept = 0.5;

    private static readonly Check Open = VisibilityChecks.InFrame with
    {
        Measure = "the error of a semi-axis, as a share of it",
        Advice = "Take more points, from more of the outline, or give -Shape Circle or -PointError.",
    };

    private static readonly Check Scattered = ShapeChecks.Misshapen with
    {
        Measure = "the points' RMS distance from the outline, as a share of its radius",
        Advice = "They may be of another shape, or of several things. For stray points, try -Robust.",
    };

    private static readonly Check Wavy = ShapeChecks.Irregular with { Measure = "the RMS of what is not noise in the points' distances, as a share of the radius" };

    private static readonly Check Few = Scattered with { Measure = "the share of the points that lie on the outline" };

    private static readonly Check Unsettled = SolverChecks.NotConverged with { Advice = Open.Advice };

    /// <summary>What widens an error from an estimated scatter, so that ±1.96 of it still holds 95%.</summary>
    public static double Student(int freedom) => StudentT.InvCDF(0, 1, Math.Min(freedom, 1000), 0.975) / 1.96;

    /// <param name="scatter">The RMS distance of the points that were used.</param>
    /// <param name="departure">The part of it that is form.</param>
    public static Estimate Judge(Estimate estimate, bool isConverged, double scatter, double departure, double keptShare)
    {
        (Outline outline, double[] jacobian) = (estimate.Outline, OutlineJacobians.ToEllipse(estimate.Outline));
        double ErrorOf(int row, double axis) => Math.Sqrt(FlatMatrix.Variance(jacobian.AsSpan(row * Outline.Size, Outline.Size), estimate.Covariance)) / axis;
        double error = Math.Max(ErrorOf(2, outline.SemiMajorAxis), ErrorOf(3, outline.SemiMinorAxis));
        (Check, (double, double)?)[] checks =
        [
            // A thin ellipse can be drawn round any scatter about a line.
            (Scattered, Check.Above(scatter / Math.Min(outline.Radius, 1.5 * outline.SemiMinorAxis), LargestRoughness)),
            (Few, Check.NotAbove(keptShare, LeastKept)),
            (Open, error <= LargestError ? null : (error, LargestError)),
            (Unsettled, isConverged ? null : (double.NaN, double.NaN)),
            (Wavy, Check.Above(departure / outline.Radius, LargestDeparture)),
        ];
        return estimate.FailEach(checks);
    }
}
