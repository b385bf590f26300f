namespace EllipseFit.Optics;

/// <summary>The same brightness everywhere inside.</summary>
internal sealed class FlatInterior : Interior
{
    public override string Name => "Flat";
}
