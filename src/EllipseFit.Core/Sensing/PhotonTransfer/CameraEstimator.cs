using static EllipseFit.Sensing.PhotonTransfer.CameraProblemKind;

namespace EllipseFit.Sensing.PhotonTransfer;

/// <summary>Turns the series into a camera, with only the fields that they establish, and adds to a list what was wrong with them.</summary>
internal sealed class CameraEstimator(PixelSeries light, DarkLevel? dark, ValueCensus census, List<CameraProblem> problems, CancellationToken cancellation)
{
    private const int FewestPixels = 16;
    private const int FewestFramesToRemoveFlicker = 4;

    // Relative errors of the gain: the first is worth a warning, and the second is no measurement.
    private const double RoughGain = 0.03, UselessGain = 0.15;

    // The least spread of brightness, as a share of the highest, over which a line can be checked.
    private const double NarrowestRange = 0.2;

    // In steps: the most read noise that could leave dark frames constant, and that could leave them unresolved.
    private const double UnseenNoise = 0.15, UnresolvedNoise = 0.6;

    private const string NoGain = " The gain and the read noise are left empty.";

    private double Step => census.Step ?? 0;

    public Camera Estimate()
    {
        Camera camera = new() { Step = census.Step, Saturation = census.Saturation };
        TransferLine? line = SteadyFrames() ? FitLine(TransferCurve.Select(light, dark, census, cancellation)) : null;
        if (line is not null)
        {
            camera = camera with { Gain = 1 / line.Slope, GainError = line.SlopeError / (line.Slope * line.Slope) };
        }

        if (dark is null || !double.IsFinite(dark.OffsetError) || !HasTrueOffset(dark, line))
        {
            return camera;
        }

        camera = camera with { Offset = dark.Offset, OffsetError = dark.OffsetError, Saturation = camera.Saturation > dark.Offset ? camera.Saturation : null };
        return line is null ? camera : WithReadNoise(camera, dark, line);
    }

    /// <summary>False if the frames flicker and are too few to take that out.</summary>
    private bool SteadyFrames()
    {
        light.RemovesFlicker = false;
        if (SceneChecks.MeasureFlicker(light, dark?.Offset) is not double flicker)
        {
            return true;
        }

        light.RemovesFlicker = light.Count >= FewestFramesToRemoveFlicker;
        string outcome = light.RemovesFlicker ? " That was taken out of the variances, but a steady light is safer." : NoGain;
        problems.Add(CameraProblem.Of(Flickered, $"The light flickered or drifted: the frames' mean varies by {flicker:G3} grey values RMS.{outcome}"));
        return light.RemovesFlicker;
    }

    /// <summary>Null, with the reason among the problems, unless its slope can be trusted.</summary>
    private TransferLine? FitLine(TransferPoint[] points)
    {
        if (points.Length < FewestPixels)
        {
            return Withhold(CameraProblem.Of(NarrowRange, $"The scene has too narrow a range of brightness: only {points.Length} pixels are clear of black and of saturation, with noise that shows."));
        }

        DarkLevel? anchor = dark is { IsAnchor: true } ? dark : null;
        TransferLine line = new(points, light.DegreesOfFreedom, anchor, cancellation);
        if ((SceneChecks.FindMovement(light, points, line, cancellation) ?? SceneChecks.FindBend(points, line)) is CameraProblem problem)
        {
            return Withhold(problem);
        }

        // A few hot pixels are no range. Without dark frames, a fixed pattern could pass for one unless the variance follows.
        (TransferPoint dim, TransferPoint bright) = (points[FewestPixels / 2], points[^(FewestPixels / 2)]);
        double error = line.SlopeError / Math.Abs(line.Slope);
        bool hasRange = anchor is null
            ? Math.Abs(line.Slope) * (bright.Level - dim.Level) >= NarrowestRange * (line.Intercept + line.Slope * bright.Level)
            : bright.Level > 0;
        if (!(error <= UselessGain) || !hasRange)
        {
            string advice = anchor is null ? "Use a scene with both dim and bright parts" : "Use a scene that is much brighter than the dark frames";
            return Withhold(CameraProblem.Of(NarrowRange, $"The scene has too narrow a range of brightness for {light.Count} frames. {advice}."));
        }

        if (line.Slope < 0)
        {
            return Withhold(CameraProblem.Of(NonLinear, $"The variance falls as the brightness rises, as it does under a tone curve."));
        }

        if (error > RoughGain)
        {
            problems.Add(CameraProblem.Of(NarrowRange, $"The gain is known only to {100 * error:F0}%: the range of brightness is too narrow for {light.Count} frames of this size."));
        }
        else if (anchor is not null && bright.Level - dim.Level < NarrowestRange * bright.Level)
        {
            problems.Add(CameraProblem.Of(NarrowRange, $"The scene has too narrow a range of brightness to show that the camera is linear. The gain rests on one level and the dark frames."));
        }

        return line;
    }

    private TransferLine? Withhold(CameraProblem problem)
    {
        problems.Add(problem with { Message = problem.Message + NoGain });
        return null;
    }

    private bool HasTrueOffset(DarkLevel level, TransferLine? line)
    {
        // Frames that are all black are true if the variance ends there too, as a photon counter's does.
        bool endsAtBlack = level.IsConstant && line is not null && line.Intercept <= Step * Step / 12 + SampleVariance.Significant * line.InterceptError;
        if (level.IsClipped && !endsAtBlack)
        {
            problems.Add(CameraProblem.Of(ClippedDark, $"The dark frames are clipped at black, so the offset and the read noise are left empty. Raise the camera's black level."));
            return false;
        }

        double scene = Enumerable.Range(0, light.Length).Where(i => level.IsSound[i]).Select(light.Mean).Where(double.IsFinite).DefaultIfEmpty().Average();
        if (line is null && scene <= level.Offset)
        {
            problems.Add(CameraProblem.Of(NarrowRange, $"The scene is no brighter than the dark frames, so the offset is left empty. Are the two swapped?"));
            return false;
        }

        return true;
    }

    private Camera WithReadNoise(Camera camera, DarkLevel level, TransferLine line)
    {
        (double variance, double error) = level.IsAnchor ? (level.Variance, level.VarianceError)
            : (line.Intercept, double.Hypot(line.InterceptError, line.Slope * level.OffsetError));
        double most = level.IsResolved ? double.PositiveInfinity : Step * (level.IsConstant ? UnseenNoise : UnresolvedNoise);
        double Noise(double total) => Math.Min(most, Math.Sqrt(Math.Max(0, total - Step * Step / 12)));
        double noise = level.IsConstant ? 0 : Noise(variance);
        double spread = level.IsConstant ? most : Math.Max(Noise(variance + error) - noise, noise - Noise(variance - error));

        // One dark frame leaves the read noise to the line, which may say next to nothing about it.
        return level.IsResolved && error > variance / 2
            ? camera
            : camera with { ReadNoise = noise / line.Slope, ReadNoiseError = double.Hypot(spread, noise * line.SlopeError / line.Slope) / line.Slope };
    }
}
