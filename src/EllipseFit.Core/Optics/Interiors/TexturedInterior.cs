namespace EllipseFit.Optics;

/// <summary>Only the edge is modelled: the levels on either side of it vary along it.</summary>
internal sealed class TexturedInterior : Interior
{
    public override string Name => "Textured";

    internal override Field Texture { get; } = new EdgeTexture();

    private protected override bool RefinesFlat => true;

    // Further from the edge a texture no longer tells the level at it.
    internal override (double Inside, double Outside) Reach(in Figure figure, double margin) =>
        Math.Min(margin, 3 * Quadrature.EdgeWidth(figure.Blur) + 2) is var reach ? (reach, reach) : default;
}
