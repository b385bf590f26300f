using EllipseFit.Imaging.Measuring;
using EllipseFit.Imaging.Plots;
using EllipseFit.Imaging.Text;
using EllipseFit.Tolerances;

namespace EllipseFit.Imaging.Reports;

/// <summary>One row of a tolerance check's details.</summary>
/// <param name="Id">Of the fit that was judged; null for a verdict on no one fit.</param>
internal sealed record ReportVerdict(FrameAddress Address, int? Id, string Property, string Limits, Verdict Verdict, string Text)
{
    public static bool IsOne(Row row) => row.Has(nameof(ToleranceResult.Verdict)) && row.Has(nameof(ToleranceResult.Property));

    /// <summary>Throws a <see cref="FormatException"/> that says what is wrong with the row.</summary>
    public static ReportVerdict Read(Row row)
    {
        Verdict verdict = Enum.TryParse(row.Text("Verdict"), ignoreCase: true, out Verdict named) && Enum.IsDefined(named)
            ? named
            : throw new FormatException($"Verdict: '{row.Text("Verdict")}' is not Pass, Fail or Inconclusive.");
        string property = row.Text("Property") ?? "", unit = row.Text("Unit") is string name ? $" {Quantity.UnitName(name)}{(property == "Area" ? "²" : "")}" : "";
        string limits = (row.Number("Low"), row.Number("High")) switch
        {
            (double low, double high) => FormattableString.Invariant($"{low:G10} to {high:G10}{unit}"),
            (double low, null) => FormattableString.Invariant($"at least {low:G10}{unit}"),
            (null, double high) => FormattableString.Invariant($"at most {high:G10}{unit}"),
            _ => "any",
        };
        string value = row.Number("Value") is double number ? $" is {Quantity.WithError(number, row.Number("Error") ?? 0)}, and" : "";
        return new(FrameAddress.Read(row), row.WholeNumber("Id"), property, limits, verdict, $"{verdict}: {property}{value} must be {limits}. {row.Text("Reason")}");
    }

    public static Verdict WorstOf(IEnumerable<ReportVerdict> verdicts) =>
        verdicts.Select(one => one.Verdict).MaxBy(verdict => verdict switch { Verdict.Fail => 2, Verdict.Inconclusive => 1, _ => 0 });
}
