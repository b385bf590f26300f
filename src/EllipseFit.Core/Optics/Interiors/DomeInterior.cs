using System.Numerics;
using EllipseFit.Geometry;

namespace EllipseFit.Optics;

/// <summary>(1 − u) + u·√(1 − ρ²) at the relative radius ρ, as a ball, a bead or the Sun looks.</summary>
internal sealed class DomeInterior : Interior
{
    public override string Name => "Dome";

    internal override FractionRange Fraction { get; } = new(0, 1, IsOptional: false);

    private protected override bool RefinesFlat => true;

    internal override int GetLayers(in Figure figure, Span<Layer> layers)
    {
        // Slices of a hemisphere at even steps of latitude, close enough that the blur hides the terraces.
        int count = (int)Math.Clamp(Math.Ceiling(1.1 * figure.Outline.SemiMajorAxis / Quadrature.EdgeWidth(figure.Blur)), 8, MaximumLayers - 1);
        double step = Math.PI / 2 / count;
        double norm = 2 * Math.Sin(step / 2);
        layers[0] = new(1, 1 - figure.Fraction, -1);
        for (int i = 0; i < count; i++)
        {
            double scale = Math.Cos((i + 0.5) * step);
            layers[i + 1] = new(scale, figure.Fraction * scale * norm, scale * norm);
        }

        return count + 1;
    }

    internal override void ByFraction(in Floats depth, out Floats slope) => slope = Vector.SquareRoot(depth * (new Floats(2) - depth)) - Floats.One;

    internal override (double Inside, double Outside) Reach(in Figure figure, double margin) => (double.PositiveInfinity, margin);

    internal override double Light(Outline outline, double fraction, double wall) => outline.Area * (1 - fraction / 3);
}
