using System.Runtime.CompilerServices;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Spots;

/// <summary>The variance of the pixels around one group, in working units.</summary>
/// <param name="Sky">From pixel to pixel, where no spot is.</param>
/// <param name="Texture">By how much smooth structure widens the sky's deviation, for a spot of this size.</param>
/// <param name="Photon">The variance that a unit of light adds.</param>
internal readonly record struct PixelNoise(float Sky, float Texture, float Photon)
{
    /// <summary>Of the mean of a square of pixels.</summary>
    public PixelNoise Binned(int side) => this with { Sky = Sky / (side * side), Photon = Photon / (side * side) };

    /// <summary>A dark spot takes photons away, but never all the noise.</summary>
    [MethodImpl(Lanes.Inline)]
    public float At(float light) => Sky * Texture * Texture + (Photon * light > -0.7f * Sky ? Photon * light : -0.7f * Sky);

    [MethodImpl(Lanes.Inline)]
    public Floats At(Floats light) => new Floats(Sky * Texture * Texture) + Lanes.Max(light * Photon, new Floats(-0.7f * Sky));
}
