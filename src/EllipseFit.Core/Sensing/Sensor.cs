using MathNet.Numerics.Distributions;

namespace EllipseFit.Sensing;

/// <summary>A fully known camera: the rule between photoelectrons and grey values, in both directions.</summary>
/// <param name="Saturation">+∞ where there is none.</param>
/// <param name="ClipsAtZero">Whether no grey value can be negative.</param>
internal sealed record Sensor(double Gain, double Offset, double ReadNoise, double Step, double Saturation, GreyScale Scale, bool ClipsAtZero)
{
    // Past this a Poisson count is normal to better than its own rounding can show.
    private const double NormalCount = 1e7;

    /// <summary>Grey values are multiples of the step, or lie midway as the paper's do where the saturation says so.</summary>
    private double Phase => Step > 0 && Saturation % Step == Step / 2 ? Step / 2 : 0;

    public double Lowest => ClipsAtZero ? Phase : double.NegativeInfinity;

    /// <summary>Whole grey values stop at zero, unless the offset itself is below it.</summary>
    public static Sensor From(Camera camera, GreyScale? scale = null) => new(
        camera.Gain ?? 1,
        camera.Offset ?? 0,
        camera.ReadNoise ?? 0,
        camera.Step ?? 1,
        camera.Saturation ?? double.PositiveInfinity,
        scale ?? new(camera.Curve ?? ToneCurve.Linear, camera.Saturation ?? 255),
        (camera.Step ?? 1) > 0 && (camera.Offset ?? 0) >= 0);

    public double ToCount(double grey) => Gain * (Scale.ToLinear(grey) - Offset);

    public double ToGrey(double count) => Scale.ToStored(count / Gain + Offset);

    /// <summary>The counts that a grey value stands for: from Low up to, but not including, High.</summary>
    public (double Low, double High) Interval(double grey) => (
        grey <= Lowest ? double.NegativeInfinity : ToCount(Math.Min(grey, Saturation) - Step / 2),
        grey >= Saturation ? double.PositiveInfinity : ToCount(grey + Step / 2));

    /// <summary>The grey value that is stored for a count.</summary>
    public double Record(double count)
    {
        double grey = ToGrey(count);
        if (Step > 0)
        {
            // The nudge keeps a count on a boundary in the upper interval, whatever the rounding.
            grey = Phase + Step * Math.Floor((grey - Phase) / Step + 0.5 + 1e-9);
        }

        return Math.Min(Math.Max(grey, Lowest), Saturation);
    }

    /// <summary>A count with photon and read noise.</summary>
    public double Expose(double mean, Random random)
    {
        double count = mean <= 0 ? 0 : mean < NormalCount ? Poisson.Sample(random, mean) : Math.Round(Normal.Sample(random, mean, Math.Sqrt(mean)));
        return ReadNoise > 0 ? count + Normal.Sample(random, 0, ReadNoise) : count;
    }
}
