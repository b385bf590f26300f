namespace EllipseFit.Optics;

/// <summary>The same brightness everywhere inside.</summary>
internal sealed class FlatInterior : Interior
{
    public override string Name => "Flat";

    internal override bool HasFraction => false;

    internal override int GetLayers(double fraction, double sharpness, Span<Layer> layers)
    {
        layers[0] = new(1, 1, 0);
        return 1;
    }
}
