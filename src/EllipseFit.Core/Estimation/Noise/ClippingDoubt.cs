using EllipseFit.Uncertainty;

namespace EllipseFit.Estimation.Noise;

/// <summary>
/// A level that sits on the frame's lowest or highest value, where pixels pile up. That may be clipping, or simply a
/// drawing's flat colour or a darkness without photons. Only a second fit, with those pixels as limits, can tell.
/// </summary>
/// <param name="Side">−1 for the lowest value and +1 for the highest.</param>
/// <param name="Photon">The grey value of one photon, if photons made all the noise.</param>
/// <param name="IsCertain">Whether noise on one side of the pile has already shown it to be clipping.</param>
internal readonly record struct ClippingDoubt(int Side, double Pile, double Step, double Photon, bool IsCertain)
{
    // Clipping shallower than this share of the contrast moves no edge visibly.
    private const double LeastDepth = 0.04;

    // With fewer steps of contrast a few photons in the dark look just like clipped noise.
    private const double LeastSteps = 24;

    // In photons. Normal noise is a poor model of a few photons, and puts a true darkness about this far below the pile.
    private const double DarknessDepth = 1;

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

        double photon = scatter * scatter / contrast;
        double aboveLowest = Math.Min(fit.Foreground.Value, fit.Background.Value) - limits.Lowest;
        double belowHighest = limits.Highest - Math.Max(fit.Foreground.Value, fit.Background.Value);
        bool isHalfClipped = limits.IsNoisy && aboveLowest > setup.Step && aboveLowest > 0.2 * Math.Sqrt(line.AtLow) * contrast / (line.High - line.Low);
        return limits.PilesLow && !noise.ClipsLow && aboveLowest < scatter ? new(-1, limits.Lowest, setup.Step, photon, isHalfClipped)
            : limits.PilesHigh && !noise.ClipsHigh && belowHighest < scatter ? new(1, limits.Highest, setup.Step, photon, false)
            : null;
    }

    public void Assume(NoiseModel noise) => (noise.ClipsLow, noise.ClipsHigh) = (noise.ClipsLow || Side < 0, noise.ClipsHigh || Side > 0);

    /// <summary>The censored fits where they put the level clearly past the pile, and otherwise the plain ones with that doubt.</summary>
    public Solution[] Settle(Solution[] plain, Solution[] censored)
    {
        double belief = BeliefIn(censored[0], plain[0]);
        return belief == 1 ? censored : belief == 0 ? plain : [.. plain.Zip(censored, (own, other) => Doubt(own, other, belief))];
    }

    private static Solution Doubt(Solution plain, Solution censored, double belief)
    {
        (Estimate own, Estimate other, ErrorBudget budget) = (plain.Estimate, censored.Estimate, new());
        if (own.Model is null || other.Model is null)
        {
            return plain;
        }

        budget.Add(
            [
                0, 0, other.Outline.Sxx - own.Outline.Sxx, other.Outline.Sxy - own.Outline.Sxy, other.Outline.Syy - own.Outline.Syy, censored.Answer.Blur - plain.Answer.Blur,
                other.Foreground.Value - own.Foreground.Value, other.Background.Value - own.Background.Value, 0, 0, other.Flux!.Value.Value - own.Flux!.Value.Value,
            ],
            belief);
        return plain with { Estimate = budget.Widen(own) };
    }

    /// <remarks>Hiding a level can make any shape fit, so it redeems a poor fit only by leaving nothing but noise.</remarks>
    private double BeliefIn(Solution censored, Solution plain)
    {
        Estimate fit = censored.Estimate;
        Measured level = Side * fit.Foreground.Value > Side * fit.Background.Value ? fit.Foreground : fit.Background;
        (double contrast, double depth) = (Math.Abs(fit.Foreground.Value - fit.Background.Value), Side * (level.Value - Pile));
        return !(fit.IsUsable && (plain.Estimate.IsEllipse || censored.ResidualsAreNoise)) ? 0
            : IsCertain ? 1
            : Side < 0 && (plain.ResidualsAreNoise || censored.ResidualsAreNoise) ? BlockRule.Rare.Belief((depth - DarknessDepth * Photon) / level.Error)
            : depth > Math.Max(3 * level.Error + 4 * Step, LeastDepth * contrast) ? 1 : 0;
    }
}
