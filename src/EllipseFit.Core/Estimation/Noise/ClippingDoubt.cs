namespace EllipseFit.Estimation.Noise;

/// <summary>
/// A level that sits on the frame's lowest or highest value, where pixels pile up. That may be clipping, or simply a
/// drawing's flat colour or a darkness without photons. Only a second fit, with those pixels as limits, can tell.
/// </summary>
/// <param name="Side">−1 for the lowest value and +1 for the highest.</param>
/// <param name="IsCertain">Whether noise on one side of the pile has already shown it to be clipping.</param>
internal readonly record struct ClippingDoubt(int Side, double Pile, double Step, bool IsCertain)
{
    // Clipping shallower than this share of the contrast moves no edge visibly.
    private const double LeastDepth = 0.04;

    // With fewer steps of contrast a few photons in the dark look just like clipped noise.
    private const double LeastSteps = 24;

    public static ClippingDoubt? Of(FitSetup setup, NoiseModel noise, Solution solution)
    {
        if (noise.Line is not NoiseLine line || solution.Estimate.Model is null)
        {
            return null;
        }

        (Estimate fit, GreyLimits limits) = (solution.Estimate, setup.Limits);
        double contrast = Math.Abs(fit.Foreground.Value - fit.Background.Value);
        double scatter = Math.Sqrt(Math.Max(line.AtLow, line.AtHigh)) * contrast / (line.High - line.Low);
        if (contrast < LeastSteps * setup.Step || scatter < Math.Max(0.6 * setup.Step, 1e-3 * contrast))
        {
            return null;
        }

        double aboveLowest = Math.Min(fit.Foreground.Value, fit.Background.Value) - limits.Lowest;
        double belowHighest = limits.Highest - Math.Max(fit.Foreground.Value, fit.Background.Value);
        bool isHalfClipped = limits.IsNoisy && aboveLowest > setup.Step && aboveLowest > 0.2 * Math.Sqrt(line.AtLow) * contrast / (line.High - line.Low);
        return limits.PilesLow && !noise.ClipsLow && aboveLowest < scatter ? new(-1, limits.Lowest, setup.Step, isHalfClipped)
            : limits.PilesHigh && !noise.ClipsHigh && belowHighest < scatter ? new(1, limits.Highest, setup.Step, false)
            : null;
    }

    public void Assume(NoiseModel noise) => (noise.ClipsLow, noise.ClipsHigh) = (noise.ClipsLow || Side < 0, noise.ClipsHigh || Side > 0);

    /// <summary>Whether the censored fit puts the level clearly past the pile.</summary>
    /// <remarks>Hiding a level can make any shape fit, so it redeems a poor fit only by leaving nothing but noise.</remarks>
    public bool IsBorneOutBy(Solution censored, Solution plain)
    {
        Estimate fit = censored.Estimate;
        Measured level = Side * fit.Foreground.Value > Side * fit.Background.Value ? fit.Foreground : fit.Background;
        double contrast = Math.Abs(fit.Foreground.Value - fit.Background.Value);
        return fit.IsUsable && (plain.Estimate.IsEllipse || censored.IsQuiet) && (IsCertain || Side * (level.Value - Pile) > Math.Max(3 * level.Error + 4 * Step, LeastDepth * contrast));
    }
}
