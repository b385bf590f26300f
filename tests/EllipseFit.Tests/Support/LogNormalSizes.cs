using EllipseFit.Populations;
using MathNet.Numerics.Distributions;

namespace EllipseFit.Tests.Support;

/// <summary>A log-normal population with a median of 20, whose statistics by any weight are known in closed form.</summary>
/// <param name="Spread">The standard deviation of the logarithm.</param>
internal sealed record LogNormalSizes(double Spread, Weighting Weighting = Weighting.Number)
{
    public static string[] Names { get; } = ["Mean", "Deviation", "D10", "D50", "D90"];

    /// <summary>Hatch and Choate's: weighing by a power of the size only shifts the logarithm.</summary>
    public double[] Truth => new LogNormal(Math.Log(20) + (int)Weighting * Spread * Spread, Spread) is var weighted
        ? [weighted.Mean, weighted.StdDev, weighted.InverseCumulativeDistribution(0.1), weighted.Median, weighted.InverseCumulativeDistribution(0.9)]
        : [];

    public static (double? Value, double? Error)[] Read(SizeDistribution one) =>
        [(one.Mean, one.MeanError), (one.StandardDeviation, one.StandardDeviationError), (one.D10, one.D10Error), (one.D50, one.D50Error), (one.D90, one.D90Error)];

    public static SizeDistribution Sum(IEnumerable<Specimen> specimens, Weighting weighting = Weighting.Number, string property = "Diameter")
    {
        Census census = new(property, weighting);
        foreach (Specimen specimen in specimens)
        {
            census.Add("", specimen);
        }

        return census.Summarize("", isNamed: false, default);
    }

    public static Specimen Of(double diameter) => new() { HasSize = true, Value = diameter, Diameter = diameter };

    public double Draw(Random random) => LogNormal.Sample(random, Math.Log(20), Spread);

    /// <summary>For each statistic, how often ±1.96 errors cover the truth, and the median error over the RMS deviation.</summary>
    /// <param name="scaleError">Each trial's pixel size is off by so much (RMS), and its rows say that it may be.</param>
    public (double Coverage, double Padding)[] Score(int count, int trials, int seed, double scaleError = 0)
    {
        Random random = new(seed);
        (double? Value, double? Error)[][] results = [.. Enumerable.Range(0, trials).Select(_ => Normal.Sample(random, 1, scaleError)).Select(scale =>
            Read(Sum(Enumerable.Range(0, count).Select(_ => Of(scale * Draw(random)) with { ScaleError = scaleError }), Weighting)))];
        return [.. Truth.Select((truth, k) => (
            results.Average(result => Math.Abs(result[k].Value!.Value - truth) < 1.96 * result[k].Error ? 1.0 : 0),
            results.Select(result => result[k].Error!.Value).Order().ElementAt(trials / 2) / Math.Sqrt(results.Average(result => Math.Pow(result[k].Value!.Value - truth, 2)))))];
    }
}
