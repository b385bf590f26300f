using System.Management.Automation;
using EllipseFit.Imaging.Text;

namespace EllipseFit.PowerShell.Binding;

/// <summary>Reads only some columns of each row, which is several times as quick as reading them all.</summary>
internal sealed class ColumnPicker(IReadOnlyList<string> columns)
{
    private readonly Dictionary<string, bool> isWanted = [];

    /// <summary>Throws a <see cref="FormatException"/> if the item is no row, or the reader does.</summary>
    public T Read<T>(object? item, Func<Row, T> read)
    {
        if (item is PSObject { BaseObject: PSCustomObject or Estimation.FitResult } source)
        {
            try
            {
                Row part = new(source.Properties.Where(property => IsWanted(property.Name)).Select(property => (property.Name, Values.Unwrap(property.Value))));
                if (!part.IsBlank)
                {
                    return read(part);
                }
            }
            catch (FormatException)
            {
                // The whole row may settle a doubtful decimal mark, and otherwise words the error better.
            }
        }

        return read(Values.ToRow(item));
    }

    private bool IsWanted(string name) =>
        isWanted.TryGetValue(name, out bool known) ? known : isWanted[name] = columns.Any(column => Row.IsSameName(column, name));
}
