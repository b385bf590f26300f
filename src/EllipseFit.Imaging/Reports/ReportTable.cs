using System.Globalization;
using System.Text.Json;
using EllipseFit.Estimation;
using EllipseFit.Imaging.Text;

namespace EllipseFit.Imaging.Reports;

/// <summary>Rows as the page's table holds them: by column, each of numbers or of text, whatever culture they were saved in.</summary>
/// <param name="isBrief">Whether a column is among the few that are shown at first.</param>
internal sealed class ReportTable(string name, Predicate<string> isBrief)
{
    // A file may be named 1.5, and stays text.
    private static readonly string[] Texts = ["Source", "Property", "ErrorId", "ErrorMessage"];
    private static readonly string[] Booleans = [nameof(FitResult.IsUsable), nameof(FitResult.HasSize), nameof(FitResult.HasCenter)];

    private readonly Dictionary<string, Column> byName = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<Column> columns = [];

    /// <summary>For each row, the index of its mark or -1.</summary>
    public List<int> Marks { get; } = [];

    public int Count => Marks.Count;

    public void Add(Row row, int mark)
    {
        foreach (string column in row.Names)
        {
            Column target = ColumnOf(column);

            // Spreadsheets translate True and False, and JSON makes a number of the flags.
            object? cell = Booleans.Contains(column) ? row.Boolean(column) : column == nameof(FitResult.Flags) ? row.Flags() : row[column];
            target.Set(Count, cell, target.IsText || cell is Enum or bool ? null : NumberIn(row, column));
        }

        Marks.Add(mark);
    }

    public void SetText(int row, string column, string text) => ColumnOf(column).Set(row, text, null);

    public void Write(Utf8JsonWriter json, CancellationToken cancellation)
    {
        json.WriteStartObject();
        json.WriteString("name", name);
        json.WriteArray("marks", Marks, json.WriteNumberValue);
        json.WriteArray("columns", columns, column =>
        {
            cancellation.ThrowIfCancellationRequested();
            json.WriteStartObject();
            json.WriteString("name", column.Name);
            json.WriteBoolean("isBrief", isBrief(column.Name));
            double?[] values = column.IsText ? WriteWords(json, column) : [.. Enumerable.Range(0, Count).Select(column.NumberAt)];
            json.WriteArray("values", Array.TrueForAll(values, value => value.Equals(values[0])) ? values[..1] : values, value => json.WriteRounded(value, 10));
            json.WriteEndObject();
        });
        json.WriteEndObject();
    }

    /// <summary>Null for text, such as a sample's name 007.</summary>
    private static double? NumberIn(Row row, string column)
    {
        try
        {
            return row[column] is string and ['0', >= '0' and <= '9', ..] ? null : row.Number(column);
        }
        catch (FormatException)
        {
            return null;
        }
    }

    private double?[] WriteWords(Utf8JsonWriter json, Column column)
    {
        string?[] texts = [.. Enumerable.Range(0, Count).Select(column.TextAt)];
        string[] words = [.. texts.OfType<string>().Distinct()];
        Dictionary<string, int> codes = words.Select((word, code) => (word, code)).ToDictionary();
        json.WriteArray("words", words, json.WriteStringValue);
        return Array.ConvertAll(texts, text => text is null ? null : (double?)codes[text]);
    }

    private Column ColumnOf(string column)
    {
        if (!byName.TryGetValue(column, out Column? found))
        {
            columns.Add(byName[column] = found = new(column) { IsText = Texts.Contains(column) });
        }

        return found;
    }

    private sealed class Column(string name)
    {
        // A column is one of numbers until a cell is not, so a cell that came as text is kept as it was written too.
        private readonly List<(string? Text, double? Number)> cells = [];

        public string Name => name;

        public bool IsText { get; set; }

        public void Set(int row, object? cell, double? number)
        {
            while (cells.Count <= row)
            {
                cells.Add(default);
            }

            IsText |= cell is not null && number is null;
            cells[row] = (number is null ? cell is null ? null : Convert.ToString(cell, CultureInfo.InvariantCulture) : cell as string, number);
        }

        public double? NumberAt(int row) => row < cells.Count ? cells[row].Number : null;

        public string? TextAt(int row) => row < cells.Count ? cells[row].Text ?? cells[row].Number?.ToString(CultureInfo.InvariantCulture) : null;
    }
}
