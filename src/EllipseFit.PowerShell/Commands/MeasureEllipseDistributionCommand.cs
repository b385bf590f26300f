using System.Management.Automation;
using EllipseFit.Estimation;
using EllipseFit.Imaging.Text;
using EllipseFit.Populations;
using EllipseFit.PowerShell.Binding;
using EllipseFit.PowerShell.Hosting;

namespace EllipseFit.PowerShell.Commands;

[Cmdlet(VerbsDiagnostic.Measure, "EllipseDistribution")]
[OutputType(typeof(SizeDistribution))]
public sealed class MeasureEllipseDistributionCommand : EllipseCmdlet
{
    private const int MostWarnings = 10;

    private RowFaults? faults;
    private Census? census;
    private ColumnPicker? picker;
    private Weighting weighting;
    private bool hasUnjudged;

    [Parameter(ValueFromPipeline = true), Alias("Fit")]
    public object? InputObject { get; set; }

    [Parameter(Position = 0), ValidateNotNullOrEmpty]
    public string Property { get; set; } = nameof(FitResult.Diameter);

    [Parameter, ValidateSet(nameof(Weighting.Number), nameof(Weighting.Area), nameof(Weighting.Volume))]
    public string Weight { get; set; } = nameof(Weighting.Number);

    [Parameter, ValidateNotNullOrEmpty]
    public string[]? GroupBy { get; set; }

    protected override void Begin()
    {
        Property = Array.Find(typeof(FitResult).GetProperties(), column => Row.IsSameName(column.Name, Property))?.Name ?? Property;
        weighting = Enum.Parse<Weighting>(Weight, ignoreCase: true);
        census = new(Property, weighting);
        faults = new(this, "count");
        picker = new([.. SpecimenRow.Columns(Property), .. GroupBy ?? []]);
    }

    protected override void Process()
    {
        foreach (object item in Values.Flatten(InputObject))
        {
            faults!.Try(item, () =>
            {
                if (picker!.Read(item, row => Read(row, Values.Unwrap(item) as FitResult)) is var (group, specimen))
                {
                    census!.Add(group, specimen);
                }
            });
        }
    }

    protected override void Finish()
    {
        if (census!.Groups.Count == 0)
        {
            if (faults!.Count == 0)
            {
                WriteError(Errors.MissingInput, "There are no rows to sum up. Pipe in fits, as from Find-Ellipse or Import-Csv.");
            }

            return;
        }

        if (faults!.Count > 0)
        {
            WriteWarning($"{faults.Count} of the {faults.RowCount} rows could not be read, and are in no group's counts.");
        }

        if (hasUnjudged)
        {
            WriteWarning("Rows with neither HasSize nor IsUsable were all counted, though some may be no objects. Keep those columns.");
        }

        int warnings = 0;
        foreach ((string group, int done) in census.Groups.Select((group, done) => (group, done)))
        {
            if (census.UnitsOf(group) is { Length: > 1 } units)
            {
                string subject = GroupBy is null ? "The rows" : $"The rows of '{group}'";
                WriteError(Errors.MixedUnits, $"{subject} mix lengths in {string.Join(" and ", units)}. Measure them with one -Unit, or give -GroupBy Unit.", group);
                continue;
            }

            SizeDistribution result = census.Summarize(group, GroupBy is not null, Cancellation);
            if (result.Warning is string warning && ++warnings <= MostWarnings)
            {
                WriteWarning(GroupBy is null ? warning : $"{group}: {warning}");
            }

            WriteObject(result);
            Progress.Report(done + 1, census.Groups.Count, "groups");
        }

        if (warnings > MostWarnings)
        {
            WriteWarning($"{warnings - MostWarnings} more groups call for such a warning. Compare Count with RejectedCount.");
        }
    }

    /// <summary>Null for a spreadsheet's blank line.</summary>
    private (string Group, Specimen Specimen)? Read(Row row, FitResult? fit)
    {
        if (row.IsBlank && row.Names.Count > 0)
        {
            return null;
        }

        Specimen specimen = SpecimenRow.Read(row, Property, weighting, fit);
        hasUnjudged |= !SpecimenRow.IsJudged(row);
        return (string.Join(", ", (GroupBy ?? []).Select(name => row.Has(name) ? row.Text(name) : throw new FormatException($"The row has no column {name} to group by."))), specimen);
    }
}
