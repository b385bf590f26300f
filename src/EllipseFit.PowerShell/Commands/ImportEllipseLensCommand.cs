using System.Management.Automation;
using EllipseFit.Calibration;
using EllipseFit.Imaging.Lenses;
using EllipseFit.PowerShell.Hosting;

namespace EllipseFit.PowerShell.Commands;

[Cmdlet(VerbsData.Import, "EllipseLens", DefaultParameterSetName = nameof(Path))]
[OutputType(typeof(LensCalibration))]
public sealed class ImportEllipseLensCommand : EllipseCmdlet
{
    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = nameof(Path)), SupportsWildcards]
    public object? Path { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(LiteralPath)), Alias("PSPath", "LP")]
    public string[]? LiteralPath { get; set; }

    protected override void Process()
    {
        foreach (object? item in new ImageInput(this, new()).Resolve(LiteralPath ?? Path, LiteralPath is not null))
        {
            if (item is not ImagePath file)
            {
                WriteError(item as ErrorRecord ?? Errors.InvalidInput.ToRecord("Expected the path of a lens file.", item));
                continue;
            }

            try
            {
                WriteObject(LensFile.Read(file.Path));
            }
            catch (FormatException error)
            {
                WriteError(File.Exists(file.Path) ? Errors.InvalidLens : Errors.FileNotFound, error.Message, file.Path);
            }
        }
    }
}
