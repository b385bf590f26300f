using System.Collections;
using System.Management.Automation;
using EllipseFit.Estimation;
using EllipseFit.Imaging.Text;
using EllipseFit.Tracking;

namespace EllipseFit.PowerShell.Binding;

/// <summary>Reads the rows that are to be linked, and makes copies of them with the columns of their tracks.</summary>
internal sealed class TrackRows
{
    private const string TypeName = "EllipseFit.Tracking.TrackRow";

    private static readonly string[] Added = ["TrackId", "Step", "DriftX", "DriftY"];

    private readonly ColumnPicker picker = new(SightingRow.Columns);

    /// <summary>A fit stays a fit, with its methods. The columns of an earlier linking are replaced.</summary>
    public static PSObject Extend(object item, TrackedPoint point)
    {
        PSObject copy = Values.Unwrap(item) is FitResult fit ? new(fit.Copy()) : new();
        IEnumerable<(string Name, object? Value)> cells = Values.Unwrap(item) is IDictionary table
            ? table.Keys.Cast<object>().Select(key => (key.ToString() ?? "", table[key]))
            : PSObject.AsPSObject(item).Properties.Where(property => copy.BaseObject is FitResult ? property is PSNoteProperty : property.IsGettable).Select(property => (property.Name, (object?)property.Value));
        foreach ((string name, object? value) in cells.Where(cell => !Added.Contains(cell.Name, StringComparer.OrdinalIgnoreCase))
            .Concat(Added.Zip<string, object?>([point.TrackId, point.Step, point.Drift?.X, point.Drift?.Y])))
        {
            copy.Properties.Add(new PSNoteProperty(name, value), preValidated: true);
        }

        copy.TypeNames.Insert(0, TypeName);
        return copy;
    }

    /// <summary>Null for a spreadsheet's blank line. Throws a <see cref="FormatException"/> for anything else that is no fit.</summary>
    public SightingRow? Read(object? item)
    {
        if (Values.Unwrap(item) is FitResult fit)
        {
            return SightingRow.Of(fit);
        }

        if (item is PSObject { BaseObject: PSCustomObject } custom && custom.Properties["CenterX"]?.Value is not (null or ""))
        {
            return picker.Read(item, SightingRow.Read);
        }

        return Values.ToRow(item) is var row && row.IsBlank && row.Names.Count > 0 ? null : SightingRow.Read(row);
    }
}
