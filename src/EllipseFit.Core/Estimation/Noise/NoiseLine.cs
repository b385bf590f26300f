using System.Runtime.CompilerServices;
using EllipseFit.Optics.Vectorized;

namespace EllipseFit.Estimation.Noise;

/// <summary>Variance as a straight line in the mean, from one level to another and constant beyond them. All in working units.</summary>
internal readonly record struct NoiseLine(double Low, double High, double AtLow, double AtHigh)
{
    public double Least => Math.Min(AtLow, AtHigh);

    public static NoiseLine Constant(double variance) => new(0, 1, variance, variance);

    /// <summary>0 at the low level and 1 at the high one.</summary>
    [MethodImpl(Lanes.Inline)]
    public Floats Position(Floats mean) => Lanes.Clamp((mean - Lanes.All(Low)) * (float)(1 / (High - Low)), 0, 1);

    [MethodImpl(Lanes.Inline)]
    public Floats VarianceAt(Floats position) => Lanes.MulAdd(position, Lanes.All(AtHigh), (Floats.One - position) * (float)AtLow);

    public double At(double mean) => AtLow + (AtHigh - AtLow) * Math.Clamp((mean - Low) / (High - Low), 0, 1);
}

/// <summary>The working values at and past which a pixel counts only as a limit, and the limits that they stand for.</summary>
internal readonly record struct Clipping(double LowValue, double LowLimit, double HighValue, double HighLimit)
{
    public static Clipping None { get; } = new(double.NegativeInfinity, 0, double.PositiveInfinity, 0);
}
