using System.Globalization;
using System.Text.RegularExpressions;

namespace EllipseFit.Imaging.Text;

/// <summary>Reads numbers as people and spreadsheets write them, with the same answer in every culture.</summary>
internal static partial class NumberText
{
    /// <summary>A number or its text; null for nothing or empty text. Throws a <see cref="FormatException"/> that names the cause.</summary>
    /// <param name="decimalMark">The mark that the numbers beside this one use, where they show it.</param>
    public static double? Read(object? value, char? decimalMark = null) => value switch
    {
        null or DBNull => null,
        double number => number,
        string text => string.IsNullOrWhiteSpace(text) ? null : Parse(text, decimalMark),
        IConvertible number when number.GetTypeCode() is >= TypeCode.SByte and <= TypeCode.Decimal => number.ToDouble(CultureInfo.InvariantCulture),
        _ => throw new FormatException($"'{value}' is not a number."),
    };

    /// <summary>The decimal mark that a text proves its writer to use: none for "12", "1,234" or a word.</summary>
    public static char? DecimalMarkOf(string text)
    {
        string plain = Tidy(text);
        return Decimal().Match(plain) is { Success: true } match && !OneGroup().IsMatch(plain) ? match.Groups["mark"].Value[0] : null;
    }

    private static double Parse(string text, char? decimalMark)
    {
        string plain = Tidy(text);
        if (OneGroup().IsMatch(plain))
        {
            // A point is a decimal mark unless its neighbours say otherwise, as in PowerShell itself. A comma needs their word.
            char mark = plain[^4];
            if (mark != (decimalMark ?? '.'))
            {
                string whole = plain.Remove(plain.Length - 4, 1);
                throw new FormatException(
                    $"'{text.Trim()}' is ambiguous: its {(mark == ',' ? "comma" : "point")} may mark decimals or thousands. "
                    + $"Write {plain.Replace(',', '.')}0 or {whole}.");
            }
        }
        else if (Grouped().Match(plain) is { Success: true } match)
        {
            plain = plain.Replace(match.Groups["separator"].Value, "", StringComparison.Ordinal);
        }

        return double.TryParse(plain.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number
            : NotFinite(text.Trim(), plain) ?? throw new FormatException($"'{text.Trim()}' is not a number.");
    }

    private static double? NotFinite(string text, string plain) => plain.ToLowerInvariant() switch
    {
        "\u221e" or "+\u221e" or "inf" or "+inf" => double.PositiveInfinity,
        "-\u221e" or "-inf" => double.NegativeInfinity,

        // Some cultures have a word of their own for NaN, and Export-Csv writes it.
        _ when text == NumberFormatInfo.CurrentInfo.NaNSymbol => double.NaN,
        _ => null,
    };

    /// <summary>Plain signs and spaces for the typographic ones, and no marks of writing direction.</summary>
    private static string Tidy(string text) => string.Concat(text.Select(letter => letter switch
    {
        '\u2212' or '\u2013' => "-",
        '\u00a0' or '\u202f' or '\u2009' => " ",
        '\u2019' => "'",
        '\u066b' => ".",
        '\u200b' or '\u200e' or '\u200f' or '\u061c' or '\ufeff' => "",
        _ => letter.ToString(),
    })).Trim();

    [GeneratedRegex("^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex OneGroup();

    [GeneratedRegex("^[+-]?[0-9]*(?<mark>[.,])[0-9]+([eE][+-]?[0-9]+)?$")]
    private static partial Regex Decimal();

    [GeneratedRegex(@"^[+-]?[1-9][0-9]{0,2}(?<separator>[., '])[0-9]{3}(\k<separator>[0-9]{3})*((?!\k<separator>)[.,][0-9]+)?$")]
    private static partial Regex Grouped();
}
