namespace EllipseFit.Tolerances;

/// <summary>The three zones of ISO 14253-1.</summary>
public enum Verdict
{
    /// <summary>The measurement shows neither that the part conforms nor that it does not.</summary>
    Inconclusive,

    /// <summary>The value and its guard band lie inside the limits.</summary>
    Pass,

    /// <summary>The value and its guard band lie outside the limits.</summary>
    Fail,
}

/// <summary>The verdict on one column of one fit, or on the number of fits.</summary>
public sealed record ToleranceResult
{
    internal ToleranceResult()
    {
    }

    public string? Source { get; internal init; }

    public int? Frame { get; internal init; }

    public int? Channel { get; internal init; }

    public int? Id { get; internal init; }

    /// <summary>The column that was judged, or <c>Count</c>.</summary>
    public string Property { get; internal init; } = "";

    public double? Value { get; internal init; }

    /// <summary>One standard error; null for a column that has none.</summary>
    public double? Error { get; internal init; }

    public double? Low { get; internal init; }

    public double? High { get; internal init; }

    /// <summary>The fit's unit of length, or the one that it was converted to. An area is in its square.</summary>
    public string? Unit { get; internal init; }

    public Verdict Verdict { get; internal init; }

    public string Reason { get; internal init; } = "";
}
