namespace EllipseFit.Calibration;

/// <summary>How the dots' own variances are changed to suit the residuals, on each axis.</summary>
/// <param name="Added">For the board's faults.</param>
/// <param name="Most">A limit to a dot's own.</param>
internal readonly record struct DotVariance(double Added = 0, double Most = double.PositiveInfinity)
{
    public static DotVariance AsFitted { get; } = new(Added: 0);
}

/// <summary>A dot while a lens is fitted to it.</summary>
/// <param name="x">Its place along the board's rows.</param>
/// <param name="line">Its place across them, in units of the rows' spacing.</param>
internal sealed class AdjustedDot(BoardDot seen, double x, double line)
{
    /// <summary>No centre is known better than a ten-thousandth of a pixel, and a weight must be finite.</summary>
    public const double LeastVariance = 1e-8;

    public BoardDot Seen { get; } = seen;

    public double X => x;

    public double Line => line;

    public bool IsUsed { get; set; } = true;

    /// <summary>On the board; NaN until it is known.</summary>
    public double Radius { get; set; } = double.NaN;

    /// <summary>From the image of the circle's centre to the centre of its outline's ellipse.</summary>
    public (double X, double Y) Offset { get; set; }

    /// <summary>The measured centre less the predicted one.</summary>
    public (double X, double Y) Residual { get; set; }

    public double SquaredResidual => Residual.X * Residual.X + Residual.Y * Residual.Y;

    /// <summary>The lower triangle that gives a residual a unit covariance.</summary>
    public (double Xx, double Yx, double Yy) Whitening { get; private set; } = (1, 0, 1);

    /// <summary>The squared residual in units of its error.</summary>
    public double Misfit => MisfitWith(Whitening);

    public void Weigh(DotVariance variance) => Whitening = WhiteningWith(variance);

    public double MisfitWith(DotVariance variance) => MisfitWith(WhiteningWith(variance));

    private double MisfitWith((double Xx, double Yx, double Yy) whitening)
    {
        (double first, double second) = (whitening.Xx * Residual.X, whitening.Yx * Residual.X + whitening.Yy * Residual.Y);
        return first * first + second * second;
    }

    private (double Xx, double Yx, double Yy) WhiteningWith(DotVariance variance)
    {
        double share = Math.Min(1, 2 * variance.Most / (Seen.VarianceX + Seen.VarianceY + LeastVariance));
        double xx = share * Seen.VarianceX + variance.Added + LeastVariance, slope = share * Seen.CovarianceXY / xx;
        double yy = 1 / Math.Sqrt(Math.Max(0, share * (Seen.VarianceY - slope * Seen.CovarianceXY) + variance.Added) + LeastVariance);
        return (1 / Math.Sqrt(xx), -slope * yy, yy);
    }
}
