using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Spots;

/// <summary>A sloping sky: its level at a spot's centre, and its rise for each pixel.</summary>
internal readonly record struct SkyPlane(double Level, double SlopeX, double SlopeY);

/// <summary>One spot as a fit of its group left it.</summary>
internal sealed record SpotMeasurement(Spot Spot, SkyPlane Sky, SpotSurvey Survey, PixelNoise Noise)
{
    /// <summary>The places of the flux and of the sky's level in <see cref="Covariance"/>, after the outline's five numbers.</summary>
    public const int FluxAt = Outline.Size, SkyAt = FluxAt + 1, Size = SkyAt + 1;

    public required double[] Covariance { get; init; }

    /// <summary>Its light in deviations of the noise, where the sky and the other fluxes are unknown too; before any texture is allowed for.</summary>
    public required double OverNoise { get; init; }

    public required Termination Termination { get; init; }

    public required int Iterations { get; init; }

    public required bool HasCompany { get; init; }

    /// <summary>In a crowd, the light that still lies on the darkest quarter of its pixels.</summary>
    public double Pedestal { get; init; }

    public double ErrorOf(int index) => Math.Sqrt(Covariance[index * (Size + 1)]);
}
