using System.Globalization;

namespace EllipseFit.Imaging.Plots;

/// <summary>A range of values along one side of a chart, from left to right or from bottom to top.</summary>
internal sealed record Axis(double From, double To, string Label, bool IsLogarithmic = false)
{
    /// <summary>Ticks fall on whole numbers only.</summary>
    public bool IsWhole { get; init; }

    /// <summary>Named places, in place of round numbers.</summary>
    public IReadOnlyList<(double Value, string Text)>? Marks { get; init; }

    /// <summary>Holds all the values, with some room to spare.</summary>
    public static Axis Around(IEnumerable<double> values, string label)
    {
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        double margin = Math.Max(0.06 * (finite.Max() - finite.Min()), 1e-6 * Math.Max(1, Math.Abs(finite.Max())));
        return new(finite.Min() - margin, finite.Max() + margin, label);
    }

    public static string Format(double value, int decimals) =>
        (Math.Round(value, Math.Clamp(decimals, 0, 15)) + 0).ToString($"F{Math.Clamp(decimals, 0, 15)}", CultureInfo.InvariantCulture).Replace('-', '−');

    /// <summary>0 at the start and 1 at the end.</summary>
    public double Share(double value) => IsLogarithmic ? Math.Log(value / From) / Math.Log(To / From) : (value - From) / (To - From);

    /// <summary>Round values, no more than about this many.</summary>
    public IEnumerable<(double Value, string Text)> Ticks(double count)
    {
        (double low, double high) = (Math.Min(From, To), Math.Max(From, To));
        if (Marks is not null)
        {
            return Marks;
        }

        if (IsLogarithmic)
        {
            double decades = Math.Ceiling(Math.Log10(high / low) / count);
            return Multiples(Math.Log10(low), Math.Log10(high), decades).Select(power => (Math.Pow(10, power), PowerOfTen((int)power)));
        }

        double least = Math.Max((high - low) / Math.Max(2, count), IsWhole ? 1 : 0);
        double decade = Math.Pow(10, Math.Floor(Math.Log10(least)));
        double step = decade * (least / decade) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
        int decimals = -(int)Math.Floor(Math.Log10(step) + 1e-9);
        return Multiples(low, high, step)
            .Select(value => (value, decimals is > 6 or < -5 ? value.ToString("G4", CultureInfo.InvariantCulture) : Format(value, decimals)));
    }

    private static IEnumerable<double> Multiples(double low, double high, double step) =>
        Enumerable.Range(0, 50).Select(i => (Math.Ceiling(low / step - 1e-9) + i) * step).TakeWhile(value => value <= high + 1e-9 * step);

    private static string PowerOfTen(int power) => power == 0
        ? "1"
        : "10" + string.Concat(power.ToString(CultureInfo.InvariantCulture).Select(letter => letter == '-' ? '⁻' : "⁰¹²³⁴⁵⁶⁷⁸⁹"[letter - '0']));
}
