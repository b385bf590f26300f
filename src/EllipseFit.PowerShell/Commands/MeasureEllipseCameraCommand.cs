using System.Management.Automation;
using EllipseFit.PowerShell.Hosting;
using EllipseFit.Sensing;
using EllipseFit.Sensing.PhotonTransfer;

namespace EllipseFit.PowerShell.Commands;

[Cmdlet(VerbsDiagnostic.Measure, "EllipseCamera")]
[OutputType(typeof(Camera))]
public sealed class MeasureEllipseCameraCommand : ImageCmdlet
{
    private readonly PhotonTransferMeter meter = new();
    private long done;
    private string? refusedFile;

    [Parameter, SupportsWildcards, ValidateNotNullOrEmpty]
    public object? DarkPath { get; set; }

    protected override void Process() => AddAll(ReadImages(), meter.AddFrame);

    protected override void Finish()
    {
        if (DarkPath is not null)
        {
            AddAll(new ImageInput(this, Reading with { Frames = null }).Read(DarkPath), meter.AddDarkFrame);
        }

        CameraMeasurement measurement = Checked(() => RunWithProgress(() => meter.Measure(Cancellation), () => (done, null), "frames"), Errors.TooFewFrames);
        foreach (CameraProblem problem in measurement.Problems)
        {
            WriteWarning(problem.Message);
        }

        WriteObject(measurement.Camera);
    }

    private void AddAll(IEnumerable<EllipseImage> images, Action<EllipseImage> add)
    {
        foreach (EllipseImage image in images)
        {
            Cancellation.ThrowIfCancellationRequested();
            try
            {
                add(image);
                Progress.Report(++done, null, "frames");
            }
            catch (ArgumentException error)
            {
                // One error speaks for a whole stack.
                if (image.Source is null || image.Source != refusedFile)
                {
                    WriteError(Errors.FrameMismatch, $"{image} is left out. {error.Message}", image.Source ?? (object)image);
                }

                refusedFile = image.Source;
            }
            catch (OutOfMemoryException)
            {
                throw Fail(Errors.ImageTooLarge, $"There is not enough memory to measure a camera from {image}. Use a part of the sensor.", image.Source);
            }
        }
    }
}
