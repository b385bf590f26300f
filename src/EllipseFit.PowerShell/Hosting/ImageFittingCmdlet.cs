using System.Management.Automation;
using EllipseFit.Estimation;
using EllipseFit.Imaging.Measuring;
using EllipseFit.Sensing;

namespace EllipseFit.PowerShell.Hosting;

/// <summary>Streams images through an estimator, and writes the fits in input order.</summary>
public abstract class ImageFittingCmdlet : FittingCmdlet
{
    private ImageStream? stream;
    private string? lastWarning;

    /// <inheritdoc cref="ImageCmdlet.Path"/>
    [Parameter(Position = 0, ValueFromPipeline = true)]
    [Alias("Image", "InputObject")]
    [SupportsWildcards]
    public object? Path { get; set; }

    [Parameter, Alias("PSPath", "LP")]
    public string[]? LiteralPath { get; set; }

    /// <summary>How many threads the estimator may use for the image that it is working on.</summary>
    internal int ThreadsPerImage => stream!.ThreadsPerJob;

    /// <summary>Whether each image's fit needs the one before, so that they must be made one at a time.</summary>
    internal virtual bool IsSerial => false;

    /// <summary>Checks the parameters, once, and says how to fit with them.</summary>
    internal abstract (MeasureSettings Settings, ImageEstimator Estimator) Prepare();

    protected sealed override void Begin()
    {
        RequireImages(Path, LiteralPath);
        (MeasureSettings settings, ImageEstimator estimator) = Prepare();
        stream = Own(new ImageStream(this, Input, IsSerial ? 1 : ThrottleLimit, Measure));

        Action Measure(EllipseImage image, bool isFromFile)
        {
            Measurement measurement = ImageMeasurer.Measure(image, settings, estimator, releaseImage: isFromFile);
            return () => Write(measurement);
        }
    }

    protected sealed override void Process() => stream!.Add(LiteralPath ?? Path, LiteralPath is not null);

    protected sealed override void Finish() => stream!.Finish();

    private void Write(Measurement measurement)
    {
        // Every frame of a stack has the same warning.
        if (measurement.Warning is string warning && warning != lastWarning)
        {
            WriteWarning(lastWarning = warning);
        }

        foreach (FitResult fit in measurement.Fits)
        {
            WriteObject(fit);
        }
    }
}
