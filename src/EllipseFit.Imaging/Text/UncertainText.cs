using System.Globalization;

namespace EllipseFit.Imaging.Text;

/// <summary>Writes a value rounded to its error, in the short form of metrology: 15.512(34) is 15.512 ± 0.034.</summary>
internal static class UncertainText
{
    /// <param name="width">The error gets one digit in place of two if that keeps the text within this many letters.</param>
    public static string Format(double value, double error, int width, IFormatProvider culture)
    {
        if (!double.IsFinite(value) || error <= 0)
        {
            return value.ToString("G6", culture);
        }

        if (!double.IsFinite(error))
        {
            return value.ToString("G4", culture) + "(?)";
        }

        // A double has no more digits than this to show.
        error = Math.Max(error, Math.Max(1e-13 * Math.Abs(value), 1e-280));
        string text = Round(value, error, 2, culture);
        return text.Length <= width ? text : Round(value, error, 1, culture);
    }

    private static string Round(double value, double error, int digits, IFormatProvider culture)
    {
        // Formatting rounds first, so that an error of 0.0996 counts as 0.10.
        string rounded = error.ToString("E" + (digits - 1).ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        int place = int.Parse(rounded.AsSpan(rounded.IndexOf('E', StringComparison.Ordinal) + 1), CultureInfo.InvariantCulture) - (digits - 1);
        int size = (int)Math.Floor(Math.Log10(Math.Max(Math.Abs(value), error)));
        int exponent = size is < -3 or > 6 ? size : 0;

        // Adding 0 turns −0 into 0.
        double step = Math.Pow(10, place - exponent);
        double shown = Math.Round(value / Math.Pow(10, place)) * step + 0.0;
        double shownError = Math.Round(error / Math.Pow(10, place)) * Math.Max(1, step);
        string format = "F" + Math.Max(0, exponent - place).ToString(CultureInfo.InvariantCulture);
        string suffix = exponent == 0 ? "" : "e" + exponent.ToString(CultureInfo.InvariantCulture);

        // An error that reaches the units keeps its decimal mark: 44.9(1.3), not 44.9(13).
        string bracket = step < 1 && shownError * step >= 1 ? (shownError * step).ToString(format, culture) : shownError.ToString("F0", culture);
        return $"{shown.ToString(format, culture)}({bracket}){suffix}";
    }
}
