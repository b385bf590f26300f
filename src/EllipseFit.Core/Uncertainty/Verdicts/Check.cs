using EllipseFit.Estimation;

namespace EllipseFit.Uncertainty;

/// <summary>How much of a result holds. Each level implies those before it.</summary>
internal enum Trust
{
    None,
    Center,
    Size,
    Usable,
}

/// <summary>One way in which a fit can fail.</summary>
/// <param name="Reason">The fixed word that scripts group by.</param>
/// <param name="Leaves">What still holds if it fails.</param>
/// <param name="Measure">What its value and its limit are.</param>
/// <param name="Test">The value and the limit if a fit fails it. Null for a check that the search makes itself.</param>
internal sealed record Check(string Reason, FitFlags Flag, Trust Leaves, string Measure, string Advice, Func<FitFacts, (double Value, double Limit)?>? Test = null)
{
    public static (double, double)? Above(double value, double limit) => value > limit ? (value, limit) : null;

    /// <summary>NaN fails too.</summary>
    public static (double, double)? NotAbove(double value, double limit) => value > limit ? null : (value, limit);
}

internal readonly record struct FailedCheck(Check Check, double Value = double.NaN, double Limit = double.NaN);
