using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Estimation.Diagnosis;

/// <summary>The rules that turn what was surveyed of a fit into its flags and the size of its errors.</summary>
internal static class Verdict
{
    // A hexagon's edge departs by 4% of its radius and a square's by 10%; a lens or a printer gives under 1%.
    private const double LargestDeparture = 0.025;

    // Sharpening and compression move any real edge by about this many pixels.
    private const double HarmlessDeparture = 0.11;

    // Twelve waves of pure noise pass this mean power in one fit of ten thousand.
    private const double SignificantWaves = 3.3;

    private const double LargestUnexplained = 0.2;

    // A shorter arc fits too many other things. The border is at least impartial, where a fit may choose what else to leave out.
    private const double LeastInFrame = 0.3, LeastUsed = 0.55;

    /// <summary>By how much the variances must grow to allow for misfit and for a noise level that was itself estimated.</summary>
    /// <param name="widthDoubt">The relative error of the edge's width. Where it is large the likelihood is no parabola.</param>
    public static double VarianceFactor(EdgeSurvey edge, bool isNoiseEstimated, double widthDoubt)
    {
        // Each measure is believed only as it rises clear of what pure noise gives, so that it cannot widen honest errors.
        double waves = isNoiseEstimated ? Believe(edge.LongWaves, 1.7, 2.5) : Believe(edge.LongWaves, 2.5, 3.3);
        double freedom = Math.Max(edge.Pixels - 6, 0.3 * edge.Pixels);
        double scatter = Math.Sqrt(2 / freedom) * (isNoiseEstimated ? 1 : 2);
        double pixels = Believe(edge.ChiSquare * edge.Pixels / freedom, 1 + 1.5 * scatter, 1 + 3 * scatter);
        double student = isNoiseEstimated ? 1 + 2.4 / Math.Max(edge.Pixels - 4, 2) : 1;
        return student * (1 + 1.5 * Math.Min(widthDoubt * widthDoubt, 1)) * Math.Max(waves, pixels);
    }

    /// <summary>Where the waves set the errors, only eight numbers estimate the variance, and Student's t asks for 1.38 times as much.</summary>
    public static double FewWavesFactor(EdgeSurvey edge) => 1 + 0.38 * Math.Clamp(edge.LongWaves / 2 - 1, 0, 1);

    /// <summary>
    /// Smoothed noise is too smooth to show in a small ellipse's waves. With a correlation c, −π/ln c pixels share each of
    /// its values, and about 0.6 of those lie on the edge.
    /// </summary>
    public static double SmoothedNoiseFactor(ResidualSurvey residuals) => residuals.Correlation > 0.4 ? -0.6 * Math.PI / Math.Log(Math.Min(residuals.Correlation, 0.9)) : 1;

    /// <summary>Whether the best ellipse that noise could offer anywhere in the area would be as strong.</summary>
    /// <param name="step">Between grey values in working units, where the noise is estimated.</param>
    public static bool IsLostInNoise(ResidualSurvey residuals, PixelRegion area, double? step)
    {
        double signal = residuals.Signal;
        if (step is not null)
        {
            // A variance from few pixels is uncertain. And a step may be one photon, whose clusters are far commoner than normal noise has them.
            double excess = Math.Max(step.Value * residuals.PeakOverVariance, 1e-3);
            signal *= 2 * ((1 + excess) * Math.Log(1 + excess) - excess) / (excess * excess);
            signal = residuals.Pixels * Math.Log(1 + signal / residuals.Pixels);
        }

        return !(signal > Math.Min(NeededSignal(area), 3 * residuals.Pixels));
    }

    /// <summary>The same where neighbouring residuals are alike, so that fewer of them are independent.</summary>
    public static bool IsLostInTexture(ResidualSurvey residuals, Outline outline, PixelRegion area) => !(residuals.Signal > NeededSignal(area, residuals, outline));

    /// <summary>Whether it is soft, loosely fitted and hardly higher than the hills of a smooth texture around it.</summary>
    public static bool IsHillOfTexture(ResidualSurvey residuals, ObjectParameters answer, Observation observation) =>
        residuals.Correlation > 0.4 && answer.EdgeWidth > 0.15 * answer.Outline.SemiMinorAxis && residuals.Signal < 60 * NeededSignal(observation.Area, residuals, answer.Outline)
        && Math.Abs(answer.Contrast) < 8 * TextureSurvey.Around(observation, answer);

    /// <summary>Whether noise alone would leave such residuals, as it does in all but about one fit of a thousand.</summary>
    public static bool ResidualsAreNoise(EdgeSurvey edge, ResidualSurvey residuals) => edge.AllWaves < 2.8 && residuals.CorrelationScore < 3.2;

    public static bool Departs(EdgeSurvey edge, Outline outline) =>
        edge.AllWaves > SignificantWaves && edge.Departure > LargestDeparture * outline.Radius + HarmlessDeparture;

    public static bool IsPoor(EdgeSurvey edge, ResidualSurvey residuals, Outline outline, (double InFrame, double Used) visible, bool isInClump) =>
        Departs(edge, outline)
        || residuals.Unexplained > LargestUnexplained
        || visible.InFrame < LeastInFrame || visible.Used < (isInClump ? LeastInFrame : LeastUsed) * visible.InFrame;

    /// <summary>
    /// Whether the thing goes on past so much of a robust fit's outline that the fit may be just an ellipse drawn inside it.
    /// An arc that leaves only noise is allowed more.
    /// </summary>
    public static bool Spills(double share, bool isQuiet) => share > (isQuiet ? 0.33 : 0.22);

    /// <summary>Whether size and brightness trade against each other, or the size is too uncertain for its error to mean anything.</summary>
    public static bool IsUnresolved(Outline outline, ReadOnlySpan<double> covariance, double edgeWidth, bool isForegroundKnown, int sizeCount)
    {
        double[] jacobian = OutlineJacobians.ToEllipse(outline);
        double majorError = Math.Sqrt(FlatMatrix.Variance(jacobian.AsSpan(10, Outline.Size), covariance));
        double minorError = Math.Sqrt(FlatMatrix.Variance(jacobian.AsSpan(15, Outline.Size), covariance));

        // A small disc differs from a blurred point only in the fourth power of its size, so its error must be far smaller.
        // A microscope's diffraction spot passes for a disc of up to about 2 pixels' radius, and more so for a circle.
        double minor = outline.SemiMinorAxis;
        double errors = Math.Max(6, Math.Min(27 / minor, 17) * Math.Clamp(Math.Pow(2.4 / minor, 3), 1, sizeCount < 3 ? 2.2 : 1.35));
        bool isSized = outline.SemiMajorAxis > 3 * majorError
            && (isForegroundKnown ? minor > 3 * minorError : minor > Math.Max(errors * minorError, 1.1 * edgeWidth));
        return !isSized;
    }

    private static double NeededSignal(PixelRegion area) => 26 + 2 * Math.Log(area.Count);

    private static double NeededSignal(PixelRegion area, ResidualSurvey residuals, Outline outline)
    {
        double correlation = Math.Clamp(residuals.Correlation - 2 / Math.Sqrt(residuals.Pixels), 0, 0.99);
        return NeededSignal(area) * Math.Min(1 + 3 * correlation / (1 - correlation), 1 + outline.Area / 4);
    }

    private static double Believe(double ratio, double doubted, double believed) =>
        ratio > doubted ? 1 + (ratio - 1) * Math.Min(1, (ratio - doubted) / (believed - doubted)) : 1;
}
