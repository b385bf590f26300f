using System.Management.Automation;
using EllipseFit.Imaging.Reading;
using EllipseFit.PowerShell.Binding;
using EllipseFit.PowerShell.Hosting;
using EllipseFit.Sensing;

namespace EllipseFit.PowerShell.Commands;

[Cmdlet(VerbsData.Import, "EllipseImage")]
[OutputType(typeof(EllipseImage))]
public sealed class ImportEllipseImageCommand : ImageCmdlet
{
    private long done;

    [Parameter, Camera]
    public Camera? Camera { get; set; }

    internal override ReadOptions Reading => base.Reading with { SkipsThumbnails = false };

    protected override void Process()
    {
        foreach (EllipseImage image in ReadImages())
        {
            WriteObject(Camera is null ? image : image with { Camera = Camera });
            Progress.Report(++done, null, "images");
        }
    }
}
