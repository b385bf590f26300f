namespace EllipseFit.Uncertainty;

/// <summary>What no block explains scales the covariance, here and nowhere else.</summary>
internal static class ErrorScale
{
    /// <summary>Whether noise alone would leave such residuals, as it does in all but about one fit of a thousand.</summary>
    public static bool ResidualsAreNoise(in EdgeSurvey edge, in ResidualSurvey residuals) => edge.AllWaves < 2.8 && residuals.CorrelationScore < 3.2;

    /// <summary>The misfit in the waves that an ellipse takes up is like that in the next few, which it does not.</summary>
    public static double OfWaves(in EdgeSurvey edge, bool isNoiseEstimated) => isNoiseEstimated ? Believe(edge.LongWaves, 1.7, 2.5) : Believe(edge.LongWaves, 2.5, 3.3);

    /// <summary>By how much the variances must grow to allow for misfit, for correlated noise and for a noise level that was itself estimated.</summary>
    /// <param name="widthDoubt">The relative error of the edge's width. Where it is large the likelihood is no parabola.</param>
    public static double Of(in EdgeSurvey edge, in ResidualSurvey residuals, bool isNoiseEstimated, double edgeWidth, double widthDoubt)
    {
        // Where the waves set the errors, only eight numbers estimate the variance, and Student's t asks for 1.38 times as much.
        double waves = OfWaves(edge, isNoiseEstimated) * (1 + 0.38 * Math.Clamp(edge.LongWaves / 2 - 1, 0, 1));
        double freedom = Math.Max(edge.Pixels - 6, 0.3 * edge.Pixels);
        double scatter = Math.Sqrt(2 / freedom) * (isNoiseEstimated ? 1 : 2);
        double pixels = Believe(edge.ChiSquare * edge.Pixels / freedom, 1 + 1.5 * scatter, 1 + 3 * scatter);
        double student = isNoiseEstimated ? 1 + 2.4 / Math.Max(edge.Pixels - 4, 2) : 1;
        return student * (1 + 1.5 * Math.Min(widthDoubt * widthDoubt, 1)) * Math.Max(Math.Max(waves, pixels), OfCorrelation(residuals, edgeWidth));
    }

    /// <summary>
    /// Smoothing, demosaicing and compression leave noise whose correlation falls about as c^(distance²). It adds up along
    /// the edge, and across it as far as the edge is wide.
    /// </summary>
    public static double OfCorrelation(in ResidualSurvey residuals, double edgeWidth)
    {
        double correlation = Math.Min(residuals.Correlation, 0.9) * Math.Clamp(residuals.CorrelationScore / 2 - 1, 0, 1);
        return correlation > 0 ? Sum(correlation) * Sum(correlation * Math.Exp(-0.25 / (edgeWidth * edgeWidth))) : 1;

        static double Sum(double c) => Math.Max(1 + 2 * c + 2 * Math.Pow(c, 4), c > 0.3 ? Math.Sqrt(-Math.PI / Math.Log(c)) : 0);
    }

    /// <summary>A measure is believed only as it rises clear of what pure noise gives, so that it cannot widen honest errors.</summary>
    private static double Believe(double ratio, double doubted, double believed) =>
        ratio > doubted ? 1 + (ratio - 1) * Math.Min(1, (ratio - doubted) / (believed - doubted)) : 1;
}
