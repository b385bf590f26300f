using static System.FormattableString;

namespace EllipseFit.Tolerances;

/// <summary>The limits on one column, and the guard-band decision of ISO 14253-1.</summary>
internal sealed class ToleranceLimit
{
    // An ellipse looks the same after half a turn.
    private const double HalfTurn = 180;
    private const double QuarterTurn = 90;

    private readonly double from;
    private readonly double to;

    /// <exception cref="ArgumentException">The column is unknown, or the limits are empty, reversed or not numbers.</exception>
    public ToleranceLimit(string column, double? low, double? high)
    {
        (Column, Low, High) = (MeasuredColumn.Parse(column), low, high);
        (from, to) = (low ?? double.NegativeInfinity, high ?? double.PositiveInfinity);
        if (double.IsNaN(from) || double.IsNaN(to))
        {
            throw new ArgumentException($"A limit on {Column.Name} is NaN. Use $null for no limit.");
        }

        if (!double.IsFinite(from) && !double.IsFinite(to))
        {
            throw new ArgumentException($"{Column.Name} has neither a low nor a high limit.");
        }

        if (Column.IsAngle)
        {
            (from, to) = ToArc(from, to);
        }

        if (from > to)
        {
            throw new ArgumentException(Invariant($"The low limit on {Column.Name}, {low}, is above the high limit, {high}."));
        }
    }

    public MeasuredColumn Column { get; }

    public double? Low { get; }

    public double? High { get; }

    /// <summary>Where value ± band lies. A NaN in either is inconclusive.</summary>
    public (Verdict Verdict, string Reason) Decide(double value, double band)
    {
        if (Column.IsAngle && double.IsFinite(value) && double.IsFinite(band))
        {
            if (to - from >= HalfTurn)
            {
                return (Verdict.Pass, "The limits allow every angle.");
            }

            value -= HalfTurn * Math.Round((value - (from + to) / 2) / HalfTurn);
        }

        (double least, double most) = (value - band, value + band);
        return least >= from && most <= to ? (Verdict.Pass, "Inside the limits.")
            : most < from ? (Verdict.Fail, "Below the low limit.")
            : least > to ? (Verdict.Fail, "Above the high limit.")
            : least < from && most > to ? (Verdict.Inconclusive, "The guard band is wider than the limits.")
            : (Verdict.Inconclusive, $"The guard band crosses the {(least < from ? "low" : "high")} limit.");
    }

    private static (double From, double To) ToArc(double from, double to)
    {
        if (double.IsFinite(from) && double.IsFinite(to))
        {
            // 85, -85 is the short way through 90. But 5, -5 is more likely a slip than a wish for the other 170 degrees.
            return from - to is > QuarterTurn and < HalfTurn ? (from, to + HalfTurn) : (from, to);
        }

        return Math.Abs(double.IsFinite(from) ? from : to) < QuarterTurn
            ? (Math.Max(from, -QuarterTurn), Math.Min(to, QuarterTurn))
            : throw new ArgumentException("A single limit on AngleDegrees must lie between -90 and 90, where the angle wraps. Give both limits.");
    }
}
