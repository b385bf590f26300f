using EllipseFit.Geometry;

namespace EllipseFit.Sensing;

/// <summary>Makes images of one scene. The expected image is worked out once, and any thread may ask for a frame.</summary>
internal sealed class ImageSimulator
{
    private readonly Scene scene;
    private readonly IImageModel model;
    private readonly Camera camera;
    private readonly Sensor sensor;
    private double[]? blurredResponse;

    public ImageSimulator(Scene scene)
        : this(scene, new ExactImageModel())
    {
    }

    internal ImageSimulator(Scene scene, IImageModel model)
    {
        ArgumentNullException.ThrowIfNull(scene);
        (this.scene, this.model) = (scene.Validate(), model);
        camera = scene.CompleteCamera();
        sensor = Sensor.From(camera);
        if (sensor.ToCount(Math.Min(scene.Foreground, scene.Background)) < 0)
        {
            throw new ArgumentException(FormattableString.Invariant(
                $"Foreground and Background are grey values, so neither can be below the camera's offset of {sensor.Offset}."));
        }
    }

    /// <summary>One frame. Its noise depends on the seed and the frame's number alone.</summary>
    public EllipseImage Create(int seed, int frame = 0, ImageStage stage = ImageStage.Digital, CancellationToken cancellation = default)
    {
        double[] response = stage switch
        {
            ImageStage.Ideal => ExactImageModel.Ideal(scene, cancellation),
            ImageStage.Sampled => model.Respond(scene, 0, cancellation),
            _ => blurredResponse ??= model.Respond(scene, scene.Blur, cancellation),
        };

        Random random = RandomSource.For(seed, frame);
        double background = sensor.ToCount(scene.Background);
        double contrast = sensor.ToCount(scene.Foreground) - background;
        double[] pixels = new double[response.Length];
        for (int i = 0; i < pixels.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            double mean = background + contrast * Math.Clamp(response[i], 0, 1);
            double count = stage >= ImageStage.Noisy ? sensor.Expose(mean, random) : mean;
            pixels[i] = stage == ImageStage.Digital ? sensor.Record(count) : sensor.ToGrey(count);
        }

        Ellipse truth = scene.Ellipse.Normalize();
        return new EllipseImage(scene.Width, scene.Height, pixels)
        {
            Frame = frame,
            Camera = stage == ImageStage.Digital ? camera : UnroundedCamera(),
            Foreground = scene.Foreground,
            Background = scene.Background,
            Truth = new(
                truth.CenterX,
                truth.CenterY,
                truth.SemiMajorAxis,
                truth.SemiMinorAxis,
                truth.AngleDegrees,
                scene.Blur,
                scene.Foreground,
                scene.Background,
                scene.Interior.HasFraction ? scene.DomeFraction : null),
        };
    }

    /// <summary>Before the last stage nothing is rounded or clipped, but a tone curve still needs its full scale.</summary>
    private Camera UnroundedCamera() => camera with { Step = 0, Saturation = sensor.Scale.IsLinear ? null : camera.Saturation };
}
