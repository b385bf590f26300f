using EllipseFit.Estimation;

namespace EllipseFit.Uncertainty;

/// <summary>Whether there is an object at all, or only noise, rounding or texture.</summary>
internal static class ContrastChecks
{
    private const string Look = "Check -Region and -Polarity, give -InitialEllipse, or take the image with more light.";
    private const string Mask = "Give -MinimumDiameter, or leave the texture out with -Region or a mask.";

    /// <summary>For a frame in which the search found no place to start.</summary>
    public static Check Nothing { get; } = new(nameof(FitFlags.NoContrast), FitFlags.NoContrast, Trust.None, "nothing stands out from the noise", Look);

    /// <summary>Without noise to dither it, one grey step is only a contour of the shading.</summary>
    public static Check OneStep { get; } = Nothing with
    {
        Measure = "the contrast in grey steps",
        Test = facts => facts.ResidualsAreNoise || facts.Setup.StoredStep == 0 ? null : Check.NotAbove(
            Math.Abs(facts.Setup.Scale.ToStored(facts.Answer.Foreground.Value) - facts.Setup.Scale.ToStored(facts.Answer.Background.Value)) / facts.Setup.StoredStep, 1.5),
    };

    /// <summary>Whether the best ellipse that noise could offer anywhere in the area would be as strong.</summary>
    public static Check Noise { get; } = Nothing with
    {
        Measure = "the fall in chi-square that the object gives",
        Test = facts => Check.NotAbove(facts.Residuals.Pixels > facts.FreeCount ? SignalOverNoise(facts) : 0, Math.Min(Needed(facts), 3 * facts.Residuals.Pixels)),
    };

    /// <summary>The same where neighbouring residuals are alike, so that fewer of them are independent.</summary>
    public static Check Texture { get; } = new(
        "Texture", FitFlags.PoorFit, Trust.None, "the fall in chi-square that the object gives, among smooth residuals", Mask,
        facts => Check.NotAbove(facts.Residuals.Signal, NeededInTexture(facts)));

    /// <summary>What is lost in a fine texture, or is a speck in a coarse one, is not worth a row.</summary>
    public static Check Speckle { get; } = Nothing with
    {
        Measure = Texture.Measure,
        Test = facts => facts.Residuals.Correlation < 0.5 || (facts.IsCluttered && facts.Outline.SemiMinorAxis < 4) ? Texture.Test!(facts) : null,
    };

    /// <summary>Smoothed noise has soft hills that an ellipse fits well. The highest of a frame's stand about six deviations above its hollows.</summary>
    public static Check Hill { get; } = Texture with
    {
        Measure = "the contrast over the scatter of the texture around it",
        Test = facts => facts is { IsResolved: true, ResidualsAreNoise: false, Residuals.Correlation: > 0.4 }
            && facts.Answer.EdgeWidth > 0.15 * facts.Outline.SemiMinorAxis && facts.Residuals.Signal < 60 * NeededInTexture(facts)
                ? Check.NotAbove(Math.Abs(facts.Answer.Contrast) / TextureSurvey.Around(facts.Observation, facts.Answer), 8)
                : null,
    };

    /// <summary>Made by the search, for the chance ellipse in grass, cloth or lettering.</summary>
    public static Check Grain { get; } = Texture with { Measure = "it is small or a streak, and its outline is no clearer than the other edges around it", Test = null };

    /// <summary>Made by the search, for dust out of focus.</summary>
    public static Check Shadow { get; } = Grain with { Measure = "it is far fainter and softer than the frame's other objects" };

    private static double SignalOverNoise(FitFacts facts)
    {
        if (facts.Step is not double step)
        {
            return facts.Residuals.Signal;
        }

        // A variance from few pixels is uncertain. And a step may be one photon, whose clusters are far commoner than normal noise has them.
        double excess = Math.Max(step * facts.Residuals.PeakOverVariance, 1e-3);
        double signal = facts.Residuals.Signal * 2 * ((1 + excess) * Math.Log(1 + excess) - excess) / (excess * excess);
        return facts.Residuals.Pixels * Math.Log(1 + signal / facts.Residuals.Pixels);
    }

    /// <summary>The largest of n normal scores has a χ² of about 2 ln n. The rest makes a false alarm rarer than one frame in a thousand.</summary>
    private static double Needed(FitFacts facts) => 26 + 2 * Math.Log(facts.Observation.Area.Count);

    private static double NeededInTexture(FitFacts facts)
    {
        double correlation = Math.Clamp(facts.Residuals.Correlation - 2 / Math.Sqrt(facts.Residuals.Pixels), 0, 0.99);
        return Needed(facts) * Math.Min(1 + 3 * correlation / (1 - correlation), 1 + facts.Outline.Area / 4);
    }
}
