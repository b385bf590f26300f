using EllipseFit.Geometry;
using EllipseFit.Optics;
using EllipseFit.Sensing;

namespace EllipseFit.Published;

/// <summary>Lets the simulator form images as the paper does.</summary>
internal sealed class PublishedImageModel : IImageModel
{
    /// <exception cref="ArgumentException">The scene is not valid, or the model cannot form it.</exception>
    public static ImageSimulator Simulator(Scene scene, ModelKind model) =>
        model == ModelKind.Exact ? new(scene)
        : scene.IsPlain ? new(scene, new PublishedImageModel())
        : throw new ArgumentException(
            $"The published model does not support {(scene.Interior == Interior.Flat ? "other optics or uneven light" : $"the interior {scene.Interior.Name}")}. Use the exact model.");

    public double[] Respond(Scene scene, double blur, CancellationToken cancellation) =>
        new PublishedResponse(new PixelRegion(0, 0, scene.Width, scene.Height), cancellation).Evaluate(scene.Ellipse, blur);
}
