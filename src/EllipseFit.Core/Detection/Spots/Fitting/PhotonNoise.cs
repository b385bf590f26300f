using MathNet.Numerics.Statistics;

namespace EllipseFit.Detection.Spots;

/// <summary>The variance that a unit of light adds to a pixel: the camera's, or else what all of a frame's spots show.</summary>
/// <param name="Error">Its standard error; 0 where the camera gives it.</param>
internal readonly record struct PhotonNoise(double Variance, double Error)
{
    /// <summary>As if all the sky's noise were that of its photons, counted from a grey value of 0.</summary>
    public static PhotonNoise Guess(SpotField field, SkyNoise sky)
    {
        if (field.Setup.Gain is double gain)
        {
            return new(1 / (gain * field.Unit), 0);
        }

        (double variance, double level) = (sky.Variance.Values.Median(), sky.Level.Values.Median() + (field.Zero - (field.Setup.Offset ?? 0)) / field.Unit);
        double guess = variance / Math.Max(level, Math.Sqrt(variance));
        return new(guess, 2 * guess);
    }

    /// <summary>The mean of the spots' own values, where none may stand far above the rest: a bright star's misfit passes for noise.</summary>
    public PhotonNoise Learn(IEnumerable<SpotSurvey> surveys, PhotonNoise guess)
    {
        (double Value, double Information)[] all = [.. surveys.Select(survey => survey.Photon).Where(photon => photon.Information > 0 && double.IsFinite(photon.Value + photon.Information))];
        if (guess.Error == 0 || all.Length == 0)
        {
            return this;
        }

        // The guess counts as about one pixel, whatever the scale turns out to be.
        double median = Math.Max(0, all.Select(photon => photon.Value).Median()), prior = 0.5 / Math.Pow(Math.Max(guess.Variance, Math.Max(Variance, median)), 2);
        (double sum, double information) = (prior * guess.Variance, prior);
        foreach ((double value, double weight) in all)
        {
            (sum, information) = (sum + weight * Math.Min(value, 2 * median + 4 / Math.Sqrt(weight)), information + weight);
        }

        // The information was worked out for the variance so far, and falls with its square.
        double learnt = Math.Max(0, sum / information);
        return new(learnt, Math.Max(1, learnt / Math.Max(Variance, 0.2 * learnt + double.Epsilon)) / Math.Sqrt(information));
    }
}
