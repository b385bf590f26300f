using EllipseFit.Geometry;

namespace EllipseFit.Optics;

/// <summary>A wall whose middle follows the outline. The fraction is the core's level, from 0 for the background's to 1 for the wall's.</summary>
internal sealed class RingInterior : Interior
{
    public override string Name => "Ring";

    internal override FractionRange Fraction { get; } = new(-3, 0.9, IsOptional: true);

    internal override bool HasWall => true;

    internal override int GetLayers(in Figure figure, Span<Layer> layers)
    {
        layers[0] = new(1, 1, 0, figure.Wall / 2, 0.5);
        layers[1] = new(1, figure.Fraction - 1, 1, -figure.Wall / 2, -0.5);
        return 2;
    }

    internal override (double Inside, double Outside) Reach(in Figure figure, double margin) => (margin + figure.Wall / 2, margin + figure.Wall / 2);

    internal override double Light(Outline outline, double fraction, double wall) => outline.Grow(wall / 2).Area - (1 - fraction) * outline.Grow(-wall / 2).Area;
}
