using EllipseFit.Geometry;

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

    // In deviance, which the censored fit does not minimise. A true darkness wins by less in under 1% of frames.
    private const double Handicap = 12;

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

    /// <summary>Whether the censored fit puts the level clearly past the pile.</summary>
    /// <remarks>Hiding a level can make any shape fit, so it redeems a poor fit only by leaving nothing but noise.</remarks>
    public bool IsBorneOutBy(Solution censored, Solution plain, Observation observation)
    {
        Estimate fit = censored.Estimate;
        Measured level = Side * fit.Foreground.Value > Side * fit.Background.Value ? fit.Foreground : fit.Background;
        (double contrast, double depth) = (Math.Abs(fit.Foreground.Value - fit.Background.Value), Side * (level.Value - Pile));
        if (!(fit.IsUsable && (plain.Estimate.IsEllipse || censored.ResidualsAreNoise)))
        {
            return false;
        }

        // Normal noise is a poor model of a few photons, and puts a true darkness below the pile too. The edge's foot tells them apart.
        return IsCertain || (Side < 0 && (plain.ResidualsAreNoise || censored.ResidualsAreNoise)
            ? depth > 3 * level.Error && Deviance(fit, fit.Window, observation) < Deviance(plain.Estimate, fit.Window, observation) + Handicap
            : depth > Math.Max(3 * level.Error + 4 * Step, LeastDepth * contrast));
    }

    /// <summary>Poisson's measure of misfit, for photons counted from just below the pile.</summary>
    private double Deviance(Estimate fit, PixelRegion window, Observation observation)
    {
        double[] model = fit.Model!.Render(window);
        double sum = 0;
        for (int i = 0; i < model.Length; i++)
        {
            double seen = (observation.Stored[window.X + i % window.Width, window.Y + i / window.Width] - Pile) / Photon + 0.3, expected = Math.Max(model[i] - Pile, 0) / Photon + 0.3;
            sum += double.IsNaN(seen) ? 0 : 2 * (seen * Math.Log(seen / expected) - seen + expected);
        }

        return sum;
    }
}
