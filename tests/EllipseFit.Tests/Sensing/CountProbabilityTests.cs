using CsCheck;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Sensing;

public class CountProbabilityTests
{
    private static readonly Gen<double> ReadNoises = Gen.OneOf(Gen.Const(0.0), Gen.Double[0.2, 5]);

    [SharedFact]
    public void It_agrees_with_the_reference_with_and_without_read_noise() => Assert.All(SharedData.ReadCsv("reference/bin-probability.csv"), row =>
    {
        // The reference includes its upper end, which matters only for whole counts.
        double high = row["High"] + (row["ReadNoise"] == 0 ? 1 : 0);
        Expect.Close(row["LogProbability"], CountProbability.Of(row["Mean"], row["Low"], high, row["ReadNoise"]).Value, 1e-8 * Math.Abs(row["LogProbability"]));
    });

    [Fact]
    public void The_slope_agrees_with_finite_differences() =>
        Gen.Select(Gen.Double[-3, 7], Gen.Double[0, 3], Gen.Double[0.3, 40], ReadNoises, Gen.Int[0, 3]).Always(
            drawn =>
            {
                (double logMean, double ratio, double width, double readNoise, int kind) = drawn;
                double mean = Math.Exp(logMean);
                (double low, double high) = (kind == 0 ? double.NegativeInfinity : ratio * mean, kind == 1 ? double.PositiveInfinity : ratio * mean + width);
                double expected = Numbers.Slope(at => [CountProbability.Of(at[0], low, high, readNoise).Value], [mean], 0, 1e-5 * mean)[0];
                Expect.Close(expected, CountProbability.Of(mean, low, high, readNoise).Slope, 1e-6 * (1 + Math.Abs(expected)));
            },
            300);

    [Fact]
    public void The_chances_of_all_grey_values_add_up_to_one() => Gen.Select(Gen.Double[0.01, 200], Gen.Double[1, 9], ReadNoises).Always(drawn =>
    {
        (double mean, double gain, double readNoise) = drawn;
        Sensor sensor = Sensor.From(new() { Gain = gain, Saturation = 40 });
        Expect.Close(1, Enumerable.Range(0, 41).Select(grey => sensor.Interval(grey)).Sum(bin => Math.Exp(CountProbability.Of(mean, bin.Low, bin.High, readNoise).Value)), 1e-9);
    });

    [Fact]
    public void An_interval_that_holds_no_whole_count_stands_for_the_nearest() =>
        Assert.Equal(CountProbability.OfWholeCounts(5, 3, 3), CountProbability.Of(5, 3.1, 3.4, 0));
}
