using System.Management.Automation;
using EllipseFit.Imaging.Writing;
using EllipseFit.PowerShell.Binding;
using EllipseFit.PowerShell.Hosting;
using EllipseFit.Sensing;

namespace EllipseFit.PowerShell.Commands;

[Cmdlet(VerbsData.Export, "EllipseCamera", SupportsShouldProcess = true)]
[OutputType(typeof(FileInfo))]
public sealed class ExportEllipseCameraCommand : FileOutputCmdlet
{
    private Camera? camera;

    // Untyped and converted here, since PowerShell hides the cause when a piped object fails to convert.
    [Parameter(Mandatory = true, Position = 1, ValueFromPipeline = true)]
    [Alias("InputObject")]
    public object? Camera { get; set; }

    protected override void Process()
    {
        if (camera is not null)
        {
            throw Fail(Errors.InvalidInput, "A camera file holds one camera, and more than one was piped in.", Camera);
        }

        camera = Checked(() => CameraAttribute.Read(Camera, SessionState), Errors.InvalidCamera);
    }

    protected override void Finish()
    {
        if (camera is null)
        {
            WriteError(Errors.MissingInput, $"There is no camera to write to '{Destination}'.", Destination);
            return;
        }

        WriteFile(Destination, () => AtomicFile.WriteText(Destination, Force, CameraJson.ToText(camera)));
    }
}
