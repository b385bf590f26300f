namespace EllipseFit.Optics;

/// <summary>(1 − u) + u·√(1 − ρ²) at the relative radius ρ, as a ball, a bead or the Sun looks.</summary>
internal sealed class DomeInterior : Interior
{
    public override string Name => "Dome";

    internal override bool HasFraction => true;

    internal override int GetLayers(double fraction, double sharpness, Span<Layer> layers)
    {
        // Slices of a hemisphere at even steps of latitude, close enough that the blur hides the terraces.
        int count = (int)Math.Clamp(Math.Ceiling(1.1 * sharpness), 8, MaximumLayers - 1);
        double step = Math.PI / 2 / count;
        double norm = 2 * Math.Sin(step / 2);
        layers[0] = new(1, 1 - fraction, -1);
        for (int i = 0; i < count; i++)
        {
            double scale = Math.Cos((i + 0.5) * step);
            layers[i + 1] = new(scale, fraction * scale * norm, scale * norm);
        }

        return count + 1;
    }
}
