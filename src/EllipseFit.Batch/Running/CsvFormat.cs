using System.Globalization;
using System.Reflection;
using System.Text;
using EllipseFit.Estimation;

namespace EllipseFit.Batch.Running;

/// <summary>Rows as UTF-8 CSV: text in quotes, and numbers bare, invariant and exact.</summary>
internal static class CsvFormat
{
    private static readonly PropertyInfo[] FitColumns =
        [.. typeof(FitResult).GetProperties(BindingFlags.Public | BindingFlags.Instance).OrderBy(property => property.MetadataToken)];

    public static string Columns { get; } = string.Join(',', FitColumns.Select(column => column.Name)) + ",ErrorId,ErrorMessage";

    public static byte[] Format(string source, BatchRow row)
    {
        StringBuilder line = new(source.Length + 700);
        foreach (PropertyInfo column in FitColumns)
        {
            object? value = column.Name switch
            {
                nameof(FitResult.Source) => source,
                nameof(FitResult.Frame) => row.Frame,
                nameof(FitResult.IsUsable) => row.Fit?.IsUsable ?? false,
                _ => row.Fit is null ? null : column.GetValue(row.Fit),
            };
            AppendCell(line, value).Append(',');
        }

        AppendCell(line, row.Error?.Id).Append(',');
        return Encoding.UTF8.GetBytes(AppendCell(line, row.Error?.Message).Append('\n').ToString());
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
}
