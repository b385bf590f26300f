using System.Management.Automation;
using EllipseFit.Metrology;
using EllipseFit.PowerShell.Binding;
using EllipseFit.PowerShell.Hosting;

namespace EllipseFit.PowerShell.Commands;

[Cmdlet(VerbsDiagnostic.Measure, "EllipseDistance")]
[OutputType(typeof(EllipseDistance))]
public sealed class MeasureEllipseDistanceCommand : EllipseCmdlet
{
    private readonly ParentPairs pairs = new();
    private PlacedOutline? from;
    private string? lastFault;

    [Parameter(Position = 0, ValueFromPipeline = true), Alias("Fit")]
    public object? InputObject { get; set; }

    [Parameter, ValidateNotNull]
    public object? From { get; set; }

    [Parameter, Number(Minimum = 0, Optional = true)]
    public double? PixelSizeError { get; set; }

    protected override void Begin()
    {
        if (InputObject is null && !MyInvocation.ExpectingInput)
        {
            throw Fail(Errors.MissingInput, "There are no fits. Pipe them in, as in: Find-Ellipse washer.png | Measure-EllipseDistance");
        }

        from = From is null ? null : Checked(() => Values.OnlyRow(From) is object row && Read(row) is { HasCenter: true } fit
            ? fit
            : throw new ArgumentException("-From needs one fit that has a centre."));
    }

    protected override void Process() => Add(InputObject);

    protected override void Finish() => WritePairs(isEnd: true);

    private PlacedOutline? Read(object? item) => PlacedFits.Read(item) is var fit && fit is { HasCenter: true } && PixelSizeError is double error
        ? fit with { ScaleError = PlacedFits.ScaleError(error, fit.PixelSize) }
        : fit;

    private void Add(object? item)
    {
        if (Values.AsList(item) is { } list)
        {
            foreach (object? element in list)
            {
                Add(element);
            }

            return;
        }

        Try(item, () =>
        {
            if (Read(item) is not PlacedOutline fit)
            {
                return;
            }

            if (from is not null)
            {
                WriteObject(new EllipseDistance(fit, from));
                return;
            }

            pairs.Add(fit);
            WritePairs(isEnd: false);
        });
    }

    private void WritePairs(bool isEnd)
    {
        foreach ((PlacedOutline child, PlacedOutline? parent) in pairs.Take(isEnd))
        {
            if (parent is null)
            {
                WriteError(
                    Errors.ParentNotFound,
                    $"Row {child.Id} of '{child.Source ?? "an image"}', frame {child.Frame}, lies in row {child.ParentId}, which is not in the input. Filter after this cmdlet, or give -From.",
                    child.Source);
            }
            else
            {
                Try(child.Source, () => WriteObject(new EllipseDistance(child, parent)));
            }
        }
    }

    private void Try(object? target, Action measure)
    {
        try
        {
            measure();
        }
        catch (FormatException error)
        {
            // A column that one row lacks, the next thousand lack too.
            if (error.Message != lastFault)
            {
                WriteError(Errors.InvalidRow, $"Cannot measure the distance of an input. {lastFault = error.Message}", target);
            }
        }
    }
}
