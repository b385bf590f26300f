using System.Management.Automation;
using EllipseFit.Imaging.Text;
using EllipseFit.PowerShell.Binding;
using EllipseFit.PowerShell.Hosting;
using EllipseFit.Sensing;

namespace EllipseFit.PowerShell.Commands;

[Cmdlet(VerbsCommon.New, "EllipseCamera")]
[OutputType(typeof(Camera))]
public sealed class NewEllipseCameraCommand : EllipseCmdlet
{
    [Parameter(ValueFromPipeline = true)]
    [Alias("InputObject")]
    public object? Camera { get; set; }

    [Parameter, Number(Above = 0, Optional = true)]
    public double? Gain { get; set; }

    [Parameter, Number(Optional = true)]
    public double? Offset { get; set; }

    [Parameter, Number(Minimum = 0, Optional = true)]
    public double? ReadNoise { get; set; }

    [Parameter, Number(Minimum = 0, Optional = true)]
    public double? Step { get; set; }

    [Parameter, Number(Optional = true)]
    public double? Saturation { get; set; }

    [Parameter]
    public object? Gamma { get; set; }

    [Parameter, Number(Above = 0, Optional = true)]
    public double? PixelSize { get; set; }

    [Parameter, Number(Minimum = 0, Optional = true)]
    public double? PixelSizeError { get; set; }

    [Parameter, Unit, ValidateSet("nm", "um", "mm", "m")]
    public string? Unit { get; set; }

    protected override void Process()
    {
        if (Camera is null && !MyInvocation.ExpectingInput)
        {
            WriteObject(Checked(() => Change(new Camera())));
            return;
        }

        try
        {
            WriteObject(Change(CameraAttribute.Read(Camera, SessionState)));
        }
        catch (Exception error) when (error is FormatException or ArgumentException)
        {
            WriteError(Errors.InvalidCamera, error.Message, Camera);
        }
    }

    /// <summary>A new value makes the old one's error void, and a new unit alone converts the old pixel size.</summary>
    private Camera Change(Camera old)
    {
        double factor = Unit is null || old.Unit is null ? 1 : Geometry.LengthUnits.Factor(old.Unit, Unit);
        return new Camera
        {
            Gain = Gain ?? old.Gain,
            Offset = Offset ?? old.Offset,
            ReadNoise = ReadNoise ?? old.ReadNoise,
            Step = Step ?? old.Step,
            Saturation = Saturation ?? old.Saturation,
            Curve = CameraRow.ReadCurve(new Row([(nameof(Gamma), Values.Unwrap(Gamma))])) ?? old.Curve,
            PixelSize = PixelSize ?? old.PixelSize * factor,
            PixelSizeError = PixelSizeError ?? (PixelSize is null ? old.PixelSizeError * factor : null),
            Unit = Unit ?? old.Unit,
            GainError = Gain is null ? old.GainError : null,
            OffsetError = Offset is null ? old.OffsetError : null,
            ReadNoiseError = ReadNoise is null ? old.ReadNoiseError : null,
        }.Validate();
    }
}
