using EllipseFit.Geometry;
using EllipseFit.Optics;

namespace EllipseFit.Sensing;

/// <summary>The response with no approximation, as the estimator models it.</summary>
internal sealed class ExactImageModel : IImageModel
{
    // A blur this small changes no pixel by more than 0.1%, and would need millions of nodes.
    private const double NegligibleBlur = 0.002;

    public double[] Respond(Scene scene, double blur, CancellationToken cancellation) => blur < NegligibleBlur && scene.Interior.HasEdge
        ? Stack(scene, PixelCoverage.Of, cancellation)
        : PointSpread.Render(FigureOf(scene, blur), scene.GetOptics().Shape, new(0, 0, scene.Width, scene.Height), cancellation);

    /// <summary>The scene at each pixel's centre.</summary>
    public static double[] Ideal(Scene scene, CancellationToken cancellation) => scene.Interior.HasEdge
        ? Stack(scene, (outline, x, y) => outline.RelativeRadius(x, y) <= 1 ? 1 : 0, cancellation)
        : Outline.From(scene.Ellipse) is var spot ? [.. Enumerable.Range(0, scene.Width * scene.Height).Select(i => SpotInterior.At(spot, i % scene.Width, i / scene.Width))] : [];

    public static Figure FigureOf(Scene scene, double blur) =>
        Figure.Of(Outline.From(scene.Ellipse), blur, scene.Interior, scene.Interior.Fraction is { IsOptional: false } ? scene.DomeFraction : 0, scene.Interior.HasWall ? scene.WallWidth : 0);

    private static double[] Stack(Scene scene, Func<Outline, int, int, double> cover, CancellationToken cancellation)
    {
        double[] response = new double[scene.Width * scene.Height];
        Span<Layer> layers = stackalloc Layer[Interior.MaximumLayers];
        foreach (Layer layer in layers[..FigureOf(scene, 0).GetLayers(layers)])
        {
            Outline outline = Outline.From(scene.Ellipse).Grow(layer.Growth).Resize(layer.Scale);
            PixelRegion near = outline.Bounds(1).Intersect(new(0, 0, scene.Width, scene.Height));
            for (int y = near.Y; y < near.Bottom; y++)
            {
                cancellation.ThrowIfCancellationRequested();
                for (int x = near.X; x < near.Right; x++)
                {
                    response[y * scene.Width + x] += layer.Weight * cover(outline, x, y);
                }
            }
        }

        return response;
    }
}
