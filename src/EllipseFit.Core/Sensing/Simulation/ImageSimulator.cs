using EllipseFit.Geometry;
using EllipseFit.Optics;

namespace EllipseFit.Sensing;

/// <summary>Makes images of one scene. The expected image is worked out once, and any thread may ask for a frame.</summary>
internal sealed class ImageSimulator
{
    private readonly Scene scene;
    private readonly IImageModel model;
    private readonly Camera camera;
    private readonly Sensor sensor;
    private double[]? blurredLight;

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
        double[] light = stage switch
        {
            ImageStage.Ideal => Light(ExactImageModel.Ideal(scene, cancellation)),
            ImageStage.Sampled => Light(model.Respond(scene, 0, cancellation)),
            _ => blurredLight ??= Light(model.Respond(scene, scene.GetOptics().Blur, cancellation)),
        };

        Random random = RandomSource.For(seed, frame);
        double[] pixels = new double[light.Length];
        for (int i = 0; i < pixels.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            double count = stage >= ImageStage.Noisy ? sensor.Expose(light[i], random) : light[i];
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
                scene.Interior.HasEdge ? scene.GetOptics().Blur : 0,
                scene.Foreground,
                scene.Background,
                scene.Interior.Fraction is { IsOptional: false } ? scene.DomeFraction : null)
            {
                Interior = scene.Interior.Name,
                WallWidth = scene.Interior.HasWall ? scene.WallWidth : null,
            },
            Formation = new(scene.Interior, stage >= ImageStage.Blurred ? scene.GetOptics().Shape : PointSpread.PlainShape, scene.IsEvenlyLit),
        };
    }

    /// <summary>The expected photons of each pixel. Light cannot be negative, so a sharpened edge's undershoot needs a background.</summary>
    private double[] Light(double[] response)
    {
        (double background, double foreground) = (sensor.ToCount(scene.Background), sensor.ToCount(scene.Foreground));
        FieldFrame frame = FieldFrame.Around(Outline.From(scene.Ellipse), Quadrature.EdgeWidth(scene.Blur));
        List<(Field, double[])> fields = scene.IsEvenlyLit ? [] :
            [(Lighting.Shading, [scene.Shading.X, scene.Shading.Y]), (Lighting.StrayLight, [scene.StrayLight.X * sensor.Gain, scene.StrayLight.Y * sensor.Gain])];
        if (scene.Interior.Texture is Field texture)
        {
            // Waves of two and three periods, so that the texture neither looks like shading nor follows the ellipse.
            double[] weights = new double[texture.SizeIn(frame = frame with { Harmonics = 3 })];
            double Height(double level) => scene.Texture * Math.Min(level, Math.Abs(foreground - background));
            (weights[EdgeTexture.IndexOf(2)], weights[EdgeTexture.IndexOf(3) + 2]) = (Height(background), Height(background));
            (weights[EdgeTexture.IndexOf(2) + 3], weights[EdgeTexture.IndexOf(3) + 1]) = (Height(foreground), Height(foreground));
            fields.Add((texture, weights));
        }

        // Only a sharpening lens can take the response past its ends; anything else there is rounding.
        double[] cover = scene.Lens == Lens.Gaussian ? Array.ConvertAll(response, share => Math.Clamp(share, 0, 1)) : response;
        return Array.ConvertAll(new FieldValues(frame, 0, [.. fields]).Render(new(0, 0, scene.Width, scene.Height), background, [(cover, foreground)]), count => Math.Max(count, 0));
    }

    /// <summary>Before the last stage nothing is rounded or clipped, but a tone curve still needs its full scale.</summary>
    private Camera UnroundedCamera() => camera with { Step = 0, Saturation = sensor.Scale.IsLinear ? null : camera.Saturation };
}
