namespace EllipseFit.Populations;

/// <summary>One group's distribution. The properties are the columns; a statistic is empty where too few rows were counted.</summary>
public sealed class SizeDistribution
{
    private readonly double[]? values;
    private readonly double[]? errors;

    /// <param name="values">As <see cref="WeightedSample.Summarize"/> orders them; null for no rows.</param>
    internal SizeDistribution(WeightedSample sample, double[]? values, double[]? errors) => (Sample, this.values, this.errors) = (sample, values, errors);

    /// <summary>The values of the columns that were grouped by.</summary>
    public string? Group { get; internal init; }

    public string Property { get; internal init; } = "";

    /// <summary>Number, Area or Volume.</summary>
    public string Weight { get; internal init; } = "";

    /// <summary>The rows' unit of length. An area is in its square.</summary>
    public string? Unit { get; internal init; }

    public int Count => Sample.Count;

    public int RejectedCount => LeftOut.Total;

    public double? Mean => values?[0];

    public double? MeanError => errors?[0];

    public double? StandardDeviation => Count > 1 ? values![1] : null;

    public double? StandardDeviationError => errors?[1];

    public double? D10 => values?[2];

    public double? D10Error => errors?[2];

    public double? D50 => values?[3];

    public double? D50Error => errors?[3];

    public double? D90 => values?[4];

    public double? D90Error => errors?[4];

    internal WeightedSample Sample { get; }

    internal LeftOut LeftOut { get; init; }

    /// <summary>What would mislead a reader who saw only the numbers.</summary>
    internal string? Warning => Count == 0 ? $"None of the {RejectedCount} rows could be counted: {LeftOut}."
        : 3 * (LeftOut.Unsized + LeftOut.Empty) > Count
            ? $"Only {Count} of the {Count + RejectedCount} rows were counted: {LeftOut}. If those are objects too, the figures may not hold for all of them."
        : Sample.EffectiveCount < Math.Min(30, Count / 2.0)
            ? $"By {Weight.ToLowerInvariant()}, the largest objects weigh so much that the {Count} tell only as much as {Sample.EffectiveCount:F0}, and the errors may be too small. Measure more."
        : null;

    /// <summary>The value below which this percentage of the number, area or volume lies: 50 gives D50.</summary>
    public double? GetPercentile(double percent) => percent is >= 0 and <= 100
        ? Count == 0 ? null : Sample.Quantiles([percent / 100])[0]
        : throw new ArgumentOutOfRangeException(nameof(percent), "A percentage runs from 0 to 100.");

    /// <summary>The classes that a plot shows.</summary>
    public HistogramBin[] GetHistogram() => Count == 0 ? [] : Binning.For([Sample]).Fill(Sample);
}
