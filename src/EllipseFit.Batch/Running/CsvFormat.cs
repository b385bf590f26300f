using System.Globalization;
using System.Reflection;
using System.Text;
using EllipseFit.Estimation;

namespace EllipseFit.Batch.Running;

/// <summary>Rows as UTF-8 CSV: text in quotes, and numbers bare, invariant and exact.</summary>
internal static class CsvFormat
{
    private static readonly Column[] All = ListColumns();

    /// <summary>The header. An earlier version's is a beginning of it, since columns are only ever added at the end.</summary>
    public static string Columns { get; } = string.Join(',', All.Select(column => column.Name));

    public static byte[] Format(string source, BatchRow row)
    {
        StringBuilder line = new(source.Length + 800);
        foreach (Column column in All)
        {
            AppendCell(line, column.Read(source, row)).Append(',');
        }

        line[^1] = '\n';
        return Encoding.UTF8.GetBytes(line.ToString());
    }

    private static Column[] ListColumns()
    {
        List<Column> columns =
            [.. typeof(FitResult).GetProperties(BindingFlags.Public | BindingFlags.Instance).OrderBy(property => property.MetadataToken).Select(OfFit)];

        // The error stays where the first release put it, after the last column of its fits.
        columns.InsertRange(
            columns.FindIndex(column => column.Name == nameof(FitResult.Iterations)) + 1,
            [new("ErrorId", (_, row) => row.Error?.Id), new("ErrorMessage", (_, row) => row.Error?.Message)]);
        return [.. columns];
    }

    /// <summary>An error row says where it is from, and false to every promise.</summary>
    private static Column OfFit(PropertyInfo property)
    {
        object? withoutFit = property.PropertyType == typeof(bool) ? false : null;
        return new(property.Name, property.Name switch
        {
            nameof(FitResult.Source) => (source, _) => source,
            nameof(FitResult.Frame) => (_, row) => row.Frame,
            _ => (_, row) => row.Fit is null ? withoutFit : property.GetValue(row.Fit),
        });
    }

    private static StringBuilder AppendCell(StringBuilder line, object? value) => value switch
    {
        null => line,
        string or Enum => AppendText(line, value.ToString()!),

        // To a spreadsheet, -Infinity is text that starts with a minus.
        double.NegativeInfinity => line.Append("NaN"),
        _ => line.Append(CultureInfo.InvariantCulture, $"{value}"),
    };

    private static StringBuilder AppendText(StringBuilder line, string text) => line
        .Append(text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] ? "\"'" : "\"")
        .Append(text.Replace("\"", "\"\"", StringComparison.Ordinal))
        .Append('"');

    private sealed record Column(string Name, Func<string, BatchRow, object?> Read);
}
