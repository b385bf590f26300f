namespace EllipseFit.Populations;

/// <summary>One class of a histogram, from its low end up to but not including its high end.</summary>
public sealed class HistogramBin
{
    internal HistogramBin(double low, double high, int count, double percent, double cumulativePercent) =>
        (Low, High, Count, Percent, CumulativePercent) = (low, high, count, percent, cumulativePercent);

    public double Low { get; }

    public double High { get; }

    public int Count { get; }

    /// <summary>Of the number, the area or the volume.</summary>
    public double Percent { get; }

    /// <summary>Of this class and those below it.</summary>
    public double CumulativePercent { get; }
}
