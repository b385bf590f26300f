using System.ComponentModel;
using System.Globalization;
using EllipseFit.Estimation;
using EllipseFit.Imaging.Text;

namespace EllipseFit.PowerShell.Formatting;

/// <summary>The text of table cells. It is public only because format views are scripts.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Cell
{
    /// <summary>A value rounded to its error, as in 15.512(34).</summary>
    public static string Measured(double? value, double? error, int width) =>
        value is double number ? UncertainText.Format(number, error ?? 0, width, CultureInfo.CurrentCulture) : "";

    /// <summary>Why a fit is not usable, and then its flags.</summary>
    public static string Remarks(FitResult? fit) => fit?.Remarks is { Length: > 0 } remarks ? remarks : nameof(FitFlags.None);

    /// <summary>A file's name. One that is too long loses its start, since files of a series differ at the end.</summary>
    public static string FileName(string? path, int width)
    {
        string name = Path.GetFileName(path) ?? "";
        name = name.Length <= width ? name : Path.GetFileNameWithoutExtension(name);
        return name.Length <= width ? name : "~" + name[^(width - 1)..];
    }
}
