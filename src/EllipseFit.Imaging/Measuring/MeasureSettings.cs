using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Measuring;

/// <summary>What to fit and in which unit to report it: everything but the image.</summary>
internal sealed record MeasureSettings
{
    // A file and a camera whose pixel sizes differ by more than this fraction cannot both be right.
    private const double Disagreement = 0.01;

    public FitOptions Options { get; init; } = new();

    public string Unit { get; init; } = LengthUnits.Pixel;

    /// <summary>In <see cref="Unit"/>. It overrules the file and the camera.</summary>
    public double? PixelSize { get; init; }

    public double? PixelSizeError { get; init; }

    /// <summary>Returns these settings, or throws an <see cref="ArgumentException"/> if no image could suit them.</summary>
    public MeasureSettings Validate()
    {
        if (Unit == LengthUnits.Pixel && (PixelSize ?? PixelSizeError) is not null)
        {
            throw new ArgumentException("-PixelSize and -PixelSizeError need a -Unit of nm, um, mm or m.");
        }

        if (Options.MinimumDiameter > Options.MaximumDiameter)
        {
            throw new ArgumentException("-MinimumDiameter is above -MaximumDiameter.");
        }

        return Options.Foreground is double level && level == Options.Background
            ? throw new ArgumentException("-Foreground and -Background must differ.")
            : this;
    }

    /// <summary>The options for one image, whose pixels need not be square.</summary>
    public FitOptions OptionsFor(EllipseImage image)
    {
        // A camera that gives a pixel size alone says nothing against what the image knows of its sensor.
        FitOptions options = Options.Camera is { DescribesSensor: false } ? Options with { Camera = null } : Options;
        return PixelSize is null && image.Calibration is { } scale ? options with { PixelAspect = scale.PixelWidth / scale.PixelHeight } : options;
    }

    /// <summary>The size of an image's pixels in <see cref="Unit"/>, or null for results in pixels.</summary>
    /// <exception cref="NoPixelSizeException">Nothing gives a size.</exception>
    public PixelScale? ScaleFor(EllipseImage image, out string? warning)
    {
        warning = null;
        if (Unit == LengthUnits.Pixel)
        {
            return null;
        }

        PixelScale? file = image.Calibration?.ConvertTo(Unit);
        if (PixelSize is double size)
        {
            if (file is not null && Differ(file.PixelWidth, file.PixelHeight))
            {
                warning = $"'{image.Source}' says that its pixels are not square ({Describe(file)}), but -PixelSize takes them as square.";
            }

            return new PixelScale(size, size, Unit, (PixelSizeError ?? 0) / size);
        }

        PixelScale? camera = ScaleOf(Options.Camera) ?? ScaleOf(image.Camera);
        PixelScale scale = file ?? camera ?? throw new NoPixelSizeException(
            $"-Unit {Unit} needs a pixel size, and the image has no calibration. Give -PixelSize, or a camera that has one.");
        if (file is not null && camera is not null)
        {
            if (Differ(file.PixelWidth, camera.PixelWidth) || Differ(file.PixelHeight, camera.PixelHeight))
            {
                warning = $"The pixel size in '{image.Source}' ({Describe(file)}) differs from the camera's ({Describe(camera)}) by over 1%. The file's is used.";
            }
            else
            {
                // Files state no error, and this is the camera's calibration over again.
                scale = file with { RelativeError = Math.Max(file.RelativeError, camera.RelativeError) };
            }
        }

        return PixelSizeError is double error ? scale with { RelativeError = error / Math.Sqrt(scale.PixelWidth * scale.PixelHeight) } : scale;
    }

    private static bool Differ(double size, double reference) => Math.Abs(size - reference) > Disagreement * reference;

    private static string Describe(PixelScale scale) => scale.PixelWidth == scale.PixelHeight
        ? FormattableString.Invariant($"{scale.PixelWidth:G6} {scale.Unit}")
        : FormattableString.Invariant($"{scale.PixelWidth:G6} by {scale.PixelHeight:G6} {scale.Unit}");

    private PixelScale? ScaleOf(Camera? camera) => camera is { PixelSize: double size, Unit: string unit }
        ? new PixelScale(size, size, unit, (camera.PixelSizeError ?? 0) / size).ConvertTo(Unit)
        : null;
}
