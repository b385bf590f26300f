using EllipseFit.Sensing;

namespace EllipseFit.Published;

/// <summary>How grey values become the paper's photon counts.</summary>
/// <param name="HalfWidth">The paper's b, in counts.</param>
/// <param name="Saturation">The highest count that can be recorded.</param>
internal sealed record PhotonScale(double Gain, double Offset, double HalfWidth, double Saturation)
{
    /// <summary>What the paper settled on for its 8-bit camera.</summary>
    private const double PhotonsPerGreyValue = 25;

    /// <param name="values">The grey values that are numbers; at least two differ.</param>
    public static PhotonScale Choose(double[] values, Camera? camera)
    {
        double lowest = values.Min();
        double offset = camera?.Offset ?? Math.Min(0, lowest);
        bool isWhole = values.All(double.IsInteger);

        // Floats have no natural unit, so they are read as if they filled 8 bits.
        double gain = camera?.Gain ?? PhotonsPerGreyValue * (isWhole ? 1 : 255 / (values.Max() - Math.Min(offset, lowest)));
        double step = camera?.Step ?? (isWhole ? values.Aggregate(0.0, (divisor, value) => CommonDivisor(value - lowest, divisor)) : 0);

        // The paper's b is 0 at its camera's full depth, and half a step once bits are cut.
        double halfWidth = camera?.Gain is null && step <= 1 ? 0 : Math.Floor(gain * step / 2);
        return new(gain, offset, halfWidth, Math.Round(gain * ((camera?.Saturation ?? double.PositiveInfinity) - offset)));
    }

    public double ToPhotons(double value) => Math.Max(0, Gain * (value - Offset));

    public double ToCount(double value) => double.IsFinite(value) ? Math.Round(ToPhotons(value)) : double.NaN;

    public double ToGreyValue(double photons) => photons / Gain + Offset;

    /// <summary>The paper's quantiser: the centre of a count's bin.</summary>
    public double Quantize(double count) => Math.Min(Saturation, HalfWidth == 0 ? count : (2 * Math.Floor(count / (2 * HalfWidth)) + 1) * HalfWidth);

    private static double CommonDivisor(double a, double b) => b == 0 ? a : CommonDivisor(b, a % b);
}
