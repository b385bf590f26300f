using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Numerics;

namespace EllipseFit.Optics.Vectorized;

/// <summary>Blur and pixel together along one axis: the kernel k, its slope σk′ and its integral K, for a point some way past a pixel's centre.</summary>
internal readonly struct PixelProfile
{
    private readonly float blur, scale;

    public PixelProfile(double blur, double tolerance)
    {
        // One Gaussian is off by 0.023 of the pixel's fourth cumulant over the variance squared.
        double variance = blur * blur + Quadrature.PixelVariance;
        IsSoft = 0.023 / 120 < tolerance / 3 * variance * variance;
        (this.blur, scale) = ((float)blur, (float)(1 / (IsSoft ? Math.Sqrt(variance) : blur)));
    }

    /// <summary>Whether the blur hides the pixel's corners, so that both are one Gaussian.</summary>
    public bool IsSoft { get; }

    [MethodImpl(Lanes.Inline)]
    public void At(Floats distance, out Floats kernel, out Floats slope)
    {
        if (IsSoft)
        {
            Soft(distance, out kernel, out slope);
            return;
        }

        Sharp(distance, out kernel, out slope, out _);
    }

    [MethodImpl(Lanes.Inline)]
    public void At(Floats distance, out Floats kernel, out Floats slope, out Floats integral)
    {
        if (IsSoft)
        {
            Soft(distance, out kernel, out slope);
            integral = SoftIntegral(distance, kernel);
            return;
        }

        Sharp(distance, out kernel, out slope, out integral);
    }

    [MethodImpl(Lanes.Inline)]
    public Floats Integral(Floats distance)
    {
        At(distance, out _, out _, out Floats integral);
        return integral;
    }

    [MethodImpl(Lanes.Inline)]
    public void Soft(Floats distance, out Floats kernel, out Floats slope)
    {
        Floats z = distance * scale;
        kernel = Lanes.Density(z) * scale;
        slope = kernel * z * (-blur * scale);
    }

    [MethodImpl(Lanes.Inline)]
    public Floats SoftIntegral(Floats distance, Floats kernel)
    {
        Floats beyond = kernel * Lanes.MillsRatio(Vector.Abs(distance * scale)) * (1 / scale);
        return Lanes.Cumulative(distance, beyond);
    }

    /// <summary>Φ, φ and Ψ's tail at one border of a pixel. Their differences across it are k, σk′ and K.</summary>
    [MethodImpl(Lanes.Inline)]
    public void AtBorder(Floats distance, out Floats cdf, out Floats pdf, out Floats tail)
    {
        Floats z = Vector.Abs(distance) * scale;
        pdf = Lanes.Density(z);
        Floats beyond = pdf * Lanes.MillsRatio(z);
        (cdf, tail) = (Lanes.Cumulative(distance, beyond), pdf - z * beyond);
    }

    [MethodImpl(Lanes.Inline)]
    public void Sharp(Floats distance, out Floats kernel, out Floats slope, out Floats integral)
    {
        Floats near = distance + new Floats(0.5f);
        AtBorder(near, out kernel, out slope, out Floats tail);
        AtBorder(distance - new Floats(0.5f), out Floats cdf, out Floats pdf, out Floats farTail);

        // Ψ(z) = max(z, 0) + Ψ(−|z|); taking the first term apart avoids cancellation.
        (kernel, slope, integral) = (kernel - cdf, slope - pdf, Lanes.MulAdd(tail - farTail, new Floats(blur), Lanes.Clamp(near, 0, 1)));
    }
}
