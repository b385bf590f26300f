namespace EllipseFit.Optics;

/// <summary>No interior of its own: each object is flat until its pixels, or those of its like, call for another.</summary>
internal sealed class AutoInterior : Interior
{
    public override string Name => "Auto";
}
