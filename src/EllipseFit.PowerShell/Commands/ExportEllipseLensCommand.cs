using System.Management.Automation;
using EllipseFit.Calibration;
using EllipseFit.Imaging.Lenses;
using EllipseFit.Imaging.Writing;
using EllipseFit.PowerShell.Binding;
using EllipseFit.PowerShell.Hosting;

namespace EllipseFit.PowerShell.Commands;

[Cmdlet(VerbsData.Export, "EllipseLens", SupportsShouldProcess = true)]
[OutputType(typeof(FileInfo))]
public sealed class ExportEllipseLensCommand : FileOutputCmdlet
{
    private const string Json = "Json", OpenCv = "OpenCV", Ros = "Ros";

    private LensCalibration? lens;
    private string format = Json;

    [Parameter(Mandatory = true, Position = 1, ValueFromPipeline = true)]
    [Alias("InputObject")]
    public object? Lens { get; set; }

    [Parameter, ValidateSet(Json, OpenCv, Ros)]
    public string? Format { get; set; }

    protected override void Begin()
    {
        if (IsFolder)
        {
            throw Fail(Errors.InvalidOption, $"'{Destination}' is a folder. Name the lens's file.", Destination);
        }

        string? asked = Array.Find([Json, OpenCv, Ros], name => name.Equals(Format, StringComparison.OrdinalIgnoreCase));
        format = (System.IO.Path.GetExtension(Destination).ToLowerInvariant(), asked) switch
        {
            (".json", null or Json) => Json,
            (".yml" or ".yaml", not Json) => asked ?? OpenCv,
            (not (".json" or ".yml" or ".yaml" or ".xml"), not null) => asked,
            _ => throw Fail(Errors.InvalidOption, $"'{Destination}' must end in .json for our own format, and in .yml or .yaml for OpenCV's and ROS's.", Destination),
        };
    }

    protected override void Process() =>
        lens = lens is null ? LensArgument.Read(this, Lens) : throw Fail(Errors.InvalidInput, "A lens file holds one lens, and more than one was piped in.", Lens);

    protected override void Finish()
    {
        if (lens is null)
        {
            WriteError(Errors.MissingInput, $"There is no lens to write to '{Destination}'.", Destination);
            return;
        }

        if (lens.HasPlane && format != Json)
        {
            WriteWarning($"'{Destination}' will not hold the lens's plane. ConvertTo-EllipsePlane needs the .json file.");
        }

        WriteFile(Destination, () => AtomicFile.WriteText(Destination, Force, format switch
        {
            Json => LensJson.ToText(lens),
            OpenCv => OpenCvLens.ToOpenCv(lens),
            _ => OpenCvLens.ToRos(lens, System.IO.Path.GetFileNameWithoutExtension(Destination)),
        }));
    }
}
