using System.Globalization;
using EllipseFit.Estimation;

namespace EllipseFit.Imaging.Text;

/// <summary>
/// Named values as people keep them: a CSV row, a hashtable, a JSON object. Names match in any letter case and spacing,
/// an empty or missing cell is null, and a bad one throws a <see cref="FormatException"/> that names it.
/// </summary>
internal sealed class Row
{
    // What remoting and jobs add to every object.
    private static readonly string[] Plumbing = ["PSComputerName", "RunspaceId", "PSShowComputerName", "PSSourceJobInstanceId"];

    private readonly Dictionary<string, object?> cells = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<string> names = [];
    private readonly Lazy<char?> decimalMark;

    public Row(IEnumerable<(string Name, object? Value)> values)
    {
        foreach ((string name, object? value) in values.Where(cell => !Plumbing.Contains(cell.Name)))
        {
            names.Add(name.Trim());
            if (!cells.TryAdd(Key(name), value))
            {
                throw new FormatException($"'{name.Trim()}' is given twice.");
            }
        }

        decimalMark = new(FindDecimalMark);
    }

    /// <summary>The names as they were written.</summary>
    public IReadOnlyList<string> Names => names;

    /// <summary>True for the empty lines that spreadsheets leave at the end of a file.</summary>
    public bool IsBlank => names.All(name => this[name] is null);

    public object? this[string name] => cells.GetValueOrDefault(Key(name)) switch
    {
        string text when string.IsNullOrWhiteSpace(text) => null,
        var value => value,
    };

    public static bool IsSameName(string left, string right) => Key(left).Equals(Key(right), StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether the column is there, even if empty.</summary>
    public bool Has(string name) => cells.ContainsKey(Key(name));

    public string? Text(string name) => this[name] is object value ? Convert.ToString(value, CultureInfo.InvariantCulture)?.Trim() : null;

    public double? Number(string name)
    {
        try
        {
            return NumberText.Read(this[name], this[name] is string ? decimalMark.Value : null);
        }
        catch (FormatException error)
        {
            throw new FormatException($"{name}: {error.Message}", error);
        }
    }

    /// <summary>Numbers that must all be there.</summary>
    public double[] Numbers(params string[] wanted)
    {
        string[] missing = [.. wanted.Where(name => this[name] is null)];
        string hint = DelimiterHint() is "" && !wanted.Any(Has) ? $" The columns start with: {string.Join(", ", names.Take(4))}." : DelimiterHint();
        return missing.Length == 0
            ? [.. wanted.Select(name => Number(name)!.Value)]
            : throw new FormatException($"There is no value for {string.Join(", ", missing)}.{hint}");
    }

    public int? WholeNumber(string name) => Number(name) switch
    {
        null => null,
        double number when double.IsInteger(number) && Math.Abs(number) <= int.MaxValue => (int)number,
        _ => throw new FormatException($"{name}: '{Text(name)}' is not a whole number."),
    };

    /// <summary>Spreadsheets translate these two words when they save a file.</summary>
    public bool? Boolean(string name) => Text(name)?.ToUpperInvariant() switch
    {
        null => null,
        "TRUE" or "1" or "YES" or "WAHR" or "VRAI" or "VERDADERO" or "VERO" or "WAAR" => true,
        "FALSE" or "0" or "NO" or "FALSCH" or "FAUX" or "FALSO" or "ONWAAR" => false,
        _ => throw new FormatException($"{name}: '{Text(name)}' is neither True nor False."),
    };

    /// <summary>The Flags column, by its names or as the number that JSON and remoting make of it.</summary>
    public FitFlags? Flags() => Text("Flags") switch
    {
        null => null,
        string text when Enum.TryParse(text, ignoreCase: true, out FitFlags flags) => flags,
        string text => throw new FormatException($"Flags: '{text}' is not a list of a fit's flags."),
    };

    /// <summary>A sentence for a row whose columns were never split, or else nothing.</summary>
    public string DelimiterHint() => names is [string only] && only.AsSpan().IndexOfAny(";,\t|") is >= 0 and int at
        ? $" The row has one column, '{(only.Length > 40 ? only[..40] + "…" : only)}': read the file with Import-Csv -Delimiter \"{(only[at] == '\t' ? "`t" : only[at])}\"."
        : "";

    private static string Key(string name) => name.All(char.IsAsciiLetterOrDigit)
        ? name
        : string.Concat(name.Where(letter => !char.IsWhiteSpace(letter) && letter is not ('_' or '-' or '\ufeff')));

    private char? FindDecimalMark() =>
        cells.Values.OfType<string>().Select(NumberText.DecimalMarkOf).OfType<char>().Distinct().ToArray() is [char mark] ? mark : null;
}
