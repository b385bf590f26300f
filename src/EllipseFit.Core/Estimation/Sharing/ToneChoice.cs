using System.Runtime.CompilerServices;
using EllipseFit.Numerics;
using EllipseFit.Sensing;

namespace EllipseFit.Estimation;

/// <summary>The tone curve that a fit undoes, and the one that may be true instead.</summary>
/// <param name="Rival">Null where the curve is known.</param>
/// <param name="IsDeclared">Whether the file names its curve, so that only the camera's added contrast is in doubt.</param>
internal sealed record ToneChoice(GreyScale Scale, GreyScale? Rival, bool IsDeclared)
{
    /// <summary>Cameras add contrast of their own, which moves an edge by about this share of what the curve does.</summary>
    public const double CameraContrast = 0.15;

    private static readonly ToneChoice Linear = new(GreyScale.Linear, null, false);

    /// <summary>The spread of the prior on the share of the way to the rival.</summary>
    public double Spread => IsDeclared ? CameraContrast : 3;

    /// <summary>A camera that describes its sensor decides, then the file. A consumer file that says nothing starts as linear.</summary>
    public static ToneChoice For(SampleStorage storage, Camera? camera, GreyLimits limits)
    {
        double fullScale = camera?.Saturation ?? (double.IsFinite(storage.Highest) ? storage.Highest : GreyScale.FullScaleFor(limits.Highest, limits.Step));
        return camera is { DescribesSensor: true } ? (camera.Curve is { IsLinear: false } given ? new(new(given, fullScale), null, false) : Linear)
            : storage.DeclaredCurve is ToneCurve declared ? new(new(declared, fullScale), GreyScale.Linear, true)
            : storage.MayBeCurved && !limits.IsDrawing ? new(GreyScale.Linear, new(ToneCurve.Srgb, fullScale), false)
            : Linear;
    }

    public ToneChoice Swap() => this with { Scale = Rival!.Value, Rival = Scale };

    /// <summary>
    /// How the rival would bend the way from one linear level to another, as a share of it, at even steps of cover.
    /// It is the derivative as the curve sets out towards the rival.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public void Tabulate(double background, double foreground, Span<float> bends)
    {
        // Along a path of curves whose slopes are powers of the rival's, the change of the light is the integral of ln(slope).
        (GreyScale rival, int steps) = (Rival!.Value, bends.Length - 1);
        Span<float> slopes = stackalloc float[steps + Lanes.Width];
        for (int i = 0; i < steps; i += Lanes.Width)
        {
            // One of the two is linear, so the other's slope is that of its curve or of its inverse.
            Floats level = Lanes.MulAdd(Lanes.Index + new Floats(i + 0.5f), Lanes.All((foreground - background) / steps), Lanes.All(background));
            (Scale.IsLinear ? rival.Curve.LogSlopeAtStored(level * (float)(1 / rival.FullScale)) : -Scale.Curve.LogSlopeAtLight(level * (float)(1 / Scale.FullScale))).CopyTo(slopes[i..]);
        }

        double sum = bends[0] = 0;
        for (int i = 1; i <= steps; i++)
        {
            bends[i] = (float)(sum += slopes[i - 1] / steps);
        }

        for (int i = 0; i <= steps; i++)
        {
            bends[i] = double.IsFinite(sum) ? (float)(sum * i / steps - bends[i]) : 0;
        }
    }
}
