using System.Management.Automation;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Text;
using EllipseFit.Metrology;
using EllipseFit.PowerShell.Binding;
using EllipseFit.PowerShell.Hosting;

namespace EllipseFit.PowerShell.Commands;

[Cmdlet(VerbsLifecycle.Invoke, "EllipsePointFit")]
[OutputType(typeof(FitResult))]
public sealed class InvokeEllipsePointFitCommand : EllipseCmdlet
{
    private PointCollector? points;
    private string? lastFault;
    private int count;

    [Parameter(Position = 0, ValueFromPipeline = true), Alias("Point")]
    public object? InputObject { get; set; }

    [Parameter, ShapeName, ArgumentCompleter(typeof(ShapeNameAttribute))]
    public string? Shape { get; set; }

    [Parameter]
    public SwitchParameter Robust { get; set; }

    [Parameter, Number(Above = 0, Optional = true)]
    public double? PointError { get; set; }

    [Parameter, Unit, ValidateSet("px", "nm", "um", "mm", "m")]
    public string? Unit { get; set; }

    [Parameter, Number(Minimum = 0, Optional = true)]
    public double? PixelSizeError { get; set; }

    protected override void Begin() => points = new(LengthUnits.Recognize(Unit));

    protected override void Process()
    {
        if (InputObject is not null || MyInvocation.ExpectingInput)
        {
            Add(InputObject);
        }
    }

    protected override void Finish()
    {
        if (points!.SkippedCount > 0)
        {
            WriteWarning($"{points.SkippedCount} of the fits have no centre, and are left out.");
        }

        PointSet set = points.ToSet(PointError);
        set = PixelSizeError is double error && set.Points.Length > 0 ? set with { ScaleError = Checked(() => PlacedFits.ScaleError(error, set.PixelSize)) } : set;
        Optics.Shape shape = string.IsNullOrEmpty(Shape) ? Optics.Shape.Default : Optics.Shape.Parse(Shape);
        try
        {
            WriteObject(RunWithProgress(() => PointFitter.Fit(set, shape, Robust, Cancellation), () => (0, 1), "fits"));
        }
        catch (PointsException refusal)
        {
            WriteError(refusal.AreOnLine ? Errors.PointsOnLine : Errors.TooFewPoints, refusal.Message, set.Source);
        }
    }

    private void Add(object? item)
    {
        object?[]? list = Values.AsList(item)?.Select(Values.Unwrap).ToArray();
        if (list is not (null or [IConvertible, IConvertible]))
        {
            Array.ForEach(list, Add);
            return;
        }

        if (points!.IsFull)
        {
            throw Fail(Errors.InvalidInput, $"One fit takes at most {PointFitter.MostPoints} points.");
        }

        try
        {
            count++;
            if (list is not null)
            {
                points.Add(NumberText.Read(list[0]) ?? double.NaN, NumberText.Read(list[1]) ?? double.NaN);
            }
            else if (Values.Unwrap(item) is FitResult fit)
            {
                points.Add(PlacedOutline.Of(fit));
            }
            else if (Values.ToRow(item) is var row && (!row.IsBlank || row.Names.Count == 0))
            {
                points.Add(row);
            }
        }
        catch (FormatException error)
        {
            // A column that one row lacks, the next thousand lack too.
            if (error.Message != lastFault)
            {
                WriteError(Errors.InvalidRow, $"Input {count - 1} is left out, with any like it. {lastFault = error.Message}", item);
            }
        }
    }
}
