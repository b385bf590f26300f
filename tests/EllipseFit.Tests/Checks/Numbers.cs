using EllipseFit.Estimation;
using EllipseFit.Geometry;

namespace EllipseFit.Tests.Checks;

internal static class Numbers
{
    public static double[] Of(Outline outline) => [outline.X, outline.Y, outline.Sxx, outline.Sxy, outline.Syy];

    public static double[] Of(Ellipse ellipse) => [ellipse.CenterX, ellipse.CenterY, ellipse.SemiMajorAxis, ellipse.SemiMinorAxis, ellipse.AngleDegrees];

    public static double[] ErrorsOf(FitResult fit) => [fit.CenterXError, fit.CenterYError, fit.SemiMajorAxisError, fit.SemiMinorAxisError, fit.AngleDegreesError];

    /// <summary>All that a fit reports, for comparing to the last bit.</summary>
    public static double[] AllOf(FitResult fit) =>
    [
        .. Of(fit.Estimate.Outline), .. fit.Estimate.Covariance, fit.Blur, fit.BlurError, fit.Foreground, fit.ForegroundError,
        fit.Background, fit.BackgroundError, fit.DomeFraction ?? 0, fit.ReducedChiSquare, fit.Iterations, (int)fit.Flags,
    ];

    /// <summary>The central difference of a function by one of its arguments.</summary>
    public static double[] Slope(Func<double[], double[]> function, double[] at, int index, double step)
    {
        double[] Moved(double by) => function([.. at.Select((value, i) => i == index ? value + by : value)]);
        return [.. Moved(step).Zip(Moved(-step), (ahead, behind) => (ahead - behind) / (2 * step))];
    }

    /// <summary>Row-major, by central differences.</summary>
    public static double[] Jacobian(Func<double[], double[]> function, double[] at)
    {
        double[][] columns = [.. at.Select((_, index) => Slope(function, at, index, 1e-6))];
        return [.. Enumerable.Range(0, columns[0].Length).SelectMany(row => columns.Select(column => column[row]))];
    }
}
