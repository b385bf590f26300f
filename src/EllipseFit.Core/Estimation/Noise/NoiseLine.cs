using System.Runtime.CompilerServices;
using EllipseFit.Numerics;

namespace EllipseFit.Estimation.Noise;

/// <summary>Variance as a straight line in the mean, from one level to another and constant beyond them. All in working units.</summary>
internal readonly record struct NoiseLine(double Low, double High, double AtLow, double AtHigh)
{
    public double Least => Math.Min(AtLow, AtHigh);

    public static NoiseLine Constant(double variance) => new(0, 1, variance, variance);

    public double At(double mean) => AtLow + (AtHigh - AtLow) * Math.Clamp((mean - Low) / (High - Low), 0, 1);
}

/// <summary>A <see cref="NoiseLine"/> for vectors of pixels.</summary>
internal readonly struct NoiseLanes(NoiseLine line)
{
    private readonly Floats low = Lanes.All(line.Low), scale = Lanes.All(1 / (line.High - line.Low)), atLow = Lanes.All(line.AtLow), atHigh = Lanes.All(line.AtHigh);

    /// <summary>0 at the low level and 1 at the high one.</summary>
    [MethodImpl(Lanes.Inline)]
    public Floats Position(Floats mean) => Lanes.Clamp((mean - low) * scale, 0, 1);

    [MethodImpl(Lanes.Inline)]
    public Floats VarianceAt(Floats position) => Lanes.MulAdd(position, atHigh, (Floats.One - position) * atLow);

    [MethodImpl(Lanes.Inline)]
    public Floats PrecisionAt(Floats position) => Floats.One / VarianceAt(position);
}
