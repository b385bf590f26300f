using System.Management.Automation;
using EllipseFit.Calibration;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Measuring;
using EllipseFit.Imaging.Text;
using EllipseFit.PowerShell.Binding;
using EllipseFit.PowerShell.Hosting;
using static System.FormattableString;

namespace EllipseFit.PowerShell.Commands;

[Cmdlet(VerbsData.ConvertTo, "EllipsePlane", DefaultParameterSetName = nameof(Lens))]
[OutputType(typeof(FitResult))]
public sealed class ConvertToEllipsePlaneCommand : EllipseCmdlet
{
    // A reference that looks tilted by less than this may only be a little out of round.
    private const double LeastTiltDegrees = 4;

    // One circle cannot tell the focal length. An ordinary lens's is about the image's longer side, or this many pixels if that is unknown.
    private const int UsualFocalLength = 1000;

    private readonly HashSet<string> warnings = [];
    private FrameSizes? sizes;
    private PlaneMap? map;
    private LensCalibration? lens;
    private FitResult? reference;
    private UnitBox? size;
    private double tilt;
    private long done;

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true), AllowNull, AllowEmptyCollection]
    [Alias("Fit")]
    public object? InputObject { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Lens))]
    public object? Lens { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Reference))]
    public object? Reference { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Reference)), Number(Minimum = 1e-12, Maximum = 1e12)]
    public double ReferenceDiameter { get; set; }

    [Parameter(ParameterSetName = nameof(Reference)), Number(Minimum = 0, Maximum = 1e12)]
    public double ReferenceDiameterError { get; set; }

    [Parameter(ParameterSetName = nameof(Reference))]
    public SwitchParameter Telecentric { get; set; }

    [Parameter, Unit, ValidateSet("nm", "um", "mm", "m")]
    public string? Unit { get; set; }

    [Parameter, ValidateSet("Ellipse", "Circle")]
    public string? Shape { get; set; }

    [Parameter]
    public SwitchParameter Upright { get; set; }

    protected override void Begin()
    {
        sizes = new(new([], [], Cancellation) { Upright = Upright });
        if (Reference is null)
        {
            lens = LensArgument.Read(this, Lens);
            size = lens is { Width: int width, Height: int height } ? new(width, height) : null;
            map = lens.HasPlane ? PlaneMap.Of(lens, Unit) : throw Fail(
                Errors.NoPlane, "The lens has no plane. Give Measure-EllipseLens -PlanePath, an image of the board where things are measured, and keep the lens in a .json file.", Lens);
            return;
        }

        reference = Checked(() => Read(Values.OnlyRow(Reference) ?? throw new FormatException("-Reference is empty.")), Errors.InvalidReference);
        size = SizeOf(reference);
        tilt = !Telecentric && TiltOf(reference) is > LeastTiltDegrees and double degrees ? degrees : 0;
        double perspective = Math.Tan(double.DegreesToRadians(tilt)) / (size is UnitBox box ? Math.Max(box.Width, box.Height) : UsualFocalLength);
        map = !reference.IsUsable ? throw Fail(Errors.InvalidReference, $"The reference's fit is not usable ({reference.Reason}), so it gives no scale.", Reference)
            : Unit is null ? throw Fail(Errors.InvalidOption, "-ReferenceDiameter needs its -Unit.")
            : PlaneMap.Of(reference.Estimate.Outline, reference.Estimate.Covariance, ReferenceDiameter, ReferenceDiameterError, perspective, Unit);
    }

    protected override void Process()
    {
        foreach (object? item in Values.AsList(InputObject) ?? [InputObject])
        {
            Cancellation.ThrowIfCancellationRequested();
            try
            {
                Take(item);
            }
            catch (FormatException error)
            {
                WriteError(Values.Unwrap(item) is null or IConvertible or FitResult ? Errors.InvalidInput : Errors.InvalidRow, error.Message, item);
            }

            Progress.Report(++done, null, "fits");
        }
    }

    private static FitResult Read(object? item) => Values.Unwrap(item) switch
    {
        FitResult { Origin.HasPixels: false, Scale: not null } fit => throw new FormatException($"The fit is in {fit.Unit} and not of an image, so it is on a plane already."),
        FitResult fit => fit,
        _ => FitRow.Read(Values.ToRow(item)),
    };

    /// <summary>The least that its axes allow.</summary>
    private static double TiltOf(FitResult circle) =>
        double.RadiansToDegrees(Math.Acos(Math.Clamp((circle.SemiMinorAxis + 2 * circle.SemiMinorAxisError) / (circle.SemiMajorAxis - 2 * circle.SemiMajorAxisError), 0, 1)));

    private void Take(object? item)
    {
        Row? row = Values.Unwrap(item) is FitResult ? null : Values.ToRow(item);
        if (row?["ErrorId"] is not null)
        {
            // A batch's file that gave no fit must still reach a tolerance check.
            WriteObject(item);
        }
        else if (row is not { IsBlank: true })
        {
            Convert(row is null ? Read(item) : FitRow.Read(row), item);
        }
    }

    private void Convert(FitResult fit, object? item)
    {
        string image = fit.Source is null ? "the image" : $"'{fit.Source}'";
        Outline outline = fit.Estimate.Outline;
        if (size is UnitBox wanted && SizeOf(fit) is UnitBox own && own != wanted)
        {
            WriteError(Errors.ImageSizeMismatch, $"Row {fit.Id}: {image} is {own.Width}×{own.Height}, and the {(lens is null ? "reference" : "lens")} is of {wanted.Width}×{wanted.Height}.", item);
            return;
        }

        if (PlaneFit.Convert(fit, map!, asCircle: "Circle".Equals(Shape, StringComparison.OrdinalIgnoreCase)) is not FitResult converted)
        {
            WriteError(Errors.OffPlane, Invariant($"Row {fit.Id} of {image}, at ({outline.X:F0}, {outline.Y:F0}), reaches past the plane's horizon or the lens's field."), item);
            return;
        }

        if (fit.HasCenter && lens?.Covered?.Contains(outline.X, outline.Y) == false)
        {
            WarnOnce($"Some fits of {image} lie outside the area that the boards covered, where the lens's distortion is a guess. Calibrate with boards there too.");
        }

        if (fit.HasCenter && tilt > 0 && reference!.Estimate.Outline.RelativeRadius(outline.X, outline.Y) > 1)
        {
            WarnOnce(Invariant($"The reference looks tilted by {tilt:F0}°. Perspective changes the scale away from it, for which the errors make only a rough allowance. Use a -Lens with a plane, or give -Telecentric if the lens is."));
        }

        WriteObject(converted);
    }

    private UnitBox? SizeOf(FitResult fit) => sizes!.SizeOf(fit.Origin.ImageWidth > 0 ? FrameAddress.Of(fit.Origin) : new(fit.Source, fit.Frame, fit.Channel));

    private void WarnOnce(string warning)
    {
        if (warnings.Add(warning))
        {
            WriteWarning(warning);
        }
    }
}
