using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Numerics;

namespace EllipseFit.Optics.Vectorized;

/// <summary>A bent edge as one term of the optics shows it: one Gaussian, or two to either side where the fourth cumulant matters.</summary>
internal readonly unsafe struct EdgeProfile
{
    // In widths of a term: beyond this its edge is over.
    private const double Reach = 4.6;

    private readonly Floats variance, reach;

    public EdgeProfile(in GaussianTerm term, double tolerance)
    {
        double own = term.Blur * term.Blur + Quadrature.PixelVariance;
        (variance, reach) = (Lanes.All(own), Lanes.All(ReachOf(term)));

        // One Gaussian in the place of two is off by 0.023 of the fourth cumulant over the variance squared.
        Halves = 0.023 * (1.0 / 120 + 4 * term.Flatness * term.Stretch * term.Stretch) / (own * own) > tolerance / 2 ? 2 : 1;
    }

    /// <summary>How many Gaussians it has.</summary>
    public int Halves { get; }

    public static double ReachOf(in GaussianTerm term) => Reach * Math.Sqrt(term.Blur * term.Blur + Quadrature.PixelVariance + term.Stretch);

    /// <summary>−1 and 1 for two Gaussians, and 0 for one.</summary>
    [MethodImpl(Lanes.Inline)]
    public Floats SideOf(int half) => new(2 * half + 1 - Halves);

    [MethodImpl(Lanes.Inline)]
    public bool IsPast(EdgeTile* tile) => Vector.GreaterThanAll(Vector.Abs(tile->Depth), reach);

    [MethodImpl(Lanes.Inline)]
    public Place At(EdgeTile* tile, Floats side)
    {
        Floats tangent = variance - tile->Stretch, bend = tile->Curvature * tangent, split = tile->Split * side, square = bend * bend;
        Floats shift = bend * Lanes.MulAdd(tangent * tile->Pace, tile->Pace * 0.375f, new Floats(0.5f));
        Floats scale = Floats.One / Vector.SquareRoot(Lanes.Max(Lanes.MulAdd(square, new Floats(0.5f), variance + tile->Stretch) - split * split, new Floats(0.01f)));
        return new((tile->Depth - shift + split) * scale, scale, Lanes.MulAdd(square, bend, tile->Skew) * (scale * scale) * (scale * (1 / 6f)), bend, shift);
    }

    /// <summary>One Gaussian's part of the fourth derivative across the edge. For two, it is how they move apart at a fixed variance.</summary>
    [MethodImpl(Lanes.Inline)]
    public Floats Fourth(EdgeTile* tile, Floats side, Place place, Floats byDepth, Floats across) => Halves == 1
        ? (place.Z * place.Z - new Floats(3)) * across * place.Scale * place.Scale
        : (tile->Split * across - side * byDepth) * 3 / (tile->Split * tile->Split * tile->Split);

    /// <summary>Where a tile's pixels lie in one Gaussian.</summary>
    /// <param name="Scale">One over its width.</param>
    /// <param name="Skew">A sixth of its skewness.</param>
    /// <param name="Bend">The curvature times its variance along the edge.</param>
    /// <param name="Shift">How far the bend moves the edge inwards.</param>
    internal readonly record struct Place(Floats Z, Floats Scale, Floats Skew, Floats Bend, Floats Shift)
    {
        /// <summary>Φ with Edgeworth's term.</summary>
        [MethodImpl(Lanes.Inline)]
        public Floats Value(out Floats density)
        {
            density = Lanes.Density(Z);
            Floats beyond = density * Lanes.MillsRatio(Vector.Abs(Z));
            return Lanes.Cumulative(Z, beyond) - density * Skew * (Z * Z - Floats.One);
        }

        /// <summary>Its derivative, in proportion to a density.</summary>
        [MethodImpl(Lanes.Inline)]
        public Floats Slope(Floats density) => Lanes.MulAdd(density * Skew, Z * (Z * Z - new Floats(3)), density);
    }
}
