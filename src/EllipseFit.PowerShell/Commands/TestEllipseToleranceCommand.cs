using System.Collections;
using System.Management.Automation;
using EllipseFit.Estimation;
using EllipseFit.Imaging.Text;
using EllipseFit.PowerShell.Binding;
using EllipseFit.PowerShell.Hosting;
using EllipseFit.Tolerances;

namespace EllipseFit.PowerShell.Commands;

[Cmdlet(VerbsDiagnostic.Test, "EllipseTolerance")]
[OutputType(typeof(bool), typeof(ToleranceResult))]
public sealed class TestEllipseToleranceCommand : EllipseCmdlet
{
    private ToleranceCheck? check;
    private MeasuredColumn[] columns = [];
    private string? lastFault;

    [Parameter(Mandatory = true, Position = 0)]
    public IDictionary? Limit { get; set; }

    [Parameter(ValueFromPipeline = true), Alias("Fit")]
    public object? InputObject { get; set; }

    [Parameter, Number(Minimum = 0), ValidateNotNull]
    public double? CoverageFactor { get; set; } = 2;

    [Parameter, WholeNumber(Minimum = 0), ValidateNotNull]
    public int? ExpectedCount { get; set; }

    [Parameter, Unit, ValidateSet("px", "nm", "um", "mm", "m")]
    public string? Unit { get; set; }

    [Parameter]
    public SwitchParameter Detailed { get; set; }

    protected override void Begin()
    {
        check = Checked(() => new ToleranceCheck(Limit!.Keys.Cast<object>().Select(ReadLimit), CoverageFactor!.Value, ExpectedCount, Unit));
        columns = [.. check.Limits.Select(limit => limit.Column)];
    }

    protected override void Process()
    {
        if (InputObject is not null || MyInvocation.ExpectingInput)
        {
            Judge(InputObject);
        }
    }

    protected override void Finish()
    {
        if (check!.JudgeCount() is { } result)
        {
            Report(result);
        }

        if (!Detailed)
        {
            WriteObject(check.Passed);
        }
    }

    private ToleranceLimit ReadLimit(object key)
    {
        string column = MeasuredColumn.Parse(key.ToString() ?? "").Name;
        return Values.AsList(Limit![key])?.Select(Values.Unwrap).ToArray() is [var low, var high]
            ? new ToleranceLimit(column, Bound(low), Bound(high))
            : throw new FormatException($"{column} needs two limits, as in @{{ {column} = 19.9, 20.1 }}. Use $null for no limit, and a point for decimals.");

        // An empty cell in a table of limits may be a slip, so only $null means no limit.
        double? Bound(object? value) =>
            value is null ? null : NumberText.Read(value) ?? throw new FormatException($"A limit on {column} is empty. Use $null for no limit.");
    }

    private void Judge(object? item)
    {
        if (Values.AsList(item) is { } list)
        {
            foreach (object? element in list)
            {
                Judge(element);
            }
        }
        else if (Read(item) is { } fit)
        {
            foreach (ToleranceResult result in check!.Judge(fit))
            {
                if (Detailed && Values.Unwrap(item) is FitResult live)
                {
                    JudgedFits.Note(result, live);
                }

                Report(result);
            }
        }
    }

    /// <summary>Null for a spreadsheet's blank line. Anything else that is no fit counts as one that cannot pass.</summary>
    private InspectedFit? Read(object? item)
    {
        (InspectedFit fit, ErrorKind kind) = (new(), Errors.InvalidRow);
        string? fault;
        try
        {
            Row row = Values.ToRow(item);
            if (row.IsBlank && row.Names.Count > 0)
            {
                return null;
            }

            fit = InspectedRow.Read(row, columns, out fault);
        }
        catch (FormatException error)
        {
            (fit, kind, fault) = (fit with { Problem = error.Message }, Errors.InvalidInput, error.Message);
        }

        // A column that one row lacks, the next thousand lack too.
        if (fault is not null && fault != lastFault)
        {
            WriteError(kind, $"Cannot judge {(fit.Source is null ? "an input" : $"the fit of '{fit.Source}'")}. {lastFault = fault}", item);
        }

        return fit;
    }

    private void Report(ToleranceResult result)
    {
        if (Detailed)
        {
            WriteObject(result);
        }
        else if (result.Verdict != Verdict.Pass)
        {
            WriteVerbose($"{result.Verdict} on {result.Property}{(result.Source is null ? "" : $" of '{result.Source}'")}. {result.Reason}");
        }
    }
}
