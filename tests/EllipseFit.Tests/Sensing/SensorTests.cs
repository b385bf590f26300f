using CsCheck;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Tests.Sensing;

public class SensorTests
{
    private static readonly Gen<Sensor> Sensors = Gen.Select(
        Gen.Double[0.1, 20], Gen.Int[0, 100], Properties.OneOf(1, 2, 16), Gen.Int[120, 255], Properties.OneOf<object>(1.0, 2.2, "sRGB"),
        (gain, offset, step, levels, gamma) => Sensor.From(new() { Gain = gain, Offset = offset, Step = step, Saturation = step * levels, Gamma = gamma }));

    private static readonly Gen<double> Counts = Gen.OneOf(Gen.Double[-50, 6000], Gen.Int[0, 300].Select(count => (double)count));

    [Fact]
    public void A_count_lies_in_the_interval_of_its_grey_value() => Gen.Select(Sensors, Counts).Always(
        drawn =>
        {
            (Sensor sensor, double count) = drawn;
            (double low, double high) = sensor.Interval(sensor.Record(count));
            Assert.InRange(count, low - 1e-6, high);
            Expect.Close(count, sensor.ToCount(sensor.ToGrey(count)), 1e-4);
        },
        500);

    [Fact]
    public void The_intervals_tile_the_line() => Sensors.Always(sensor =>
    {
        (double Low, double High)[] bins = [.. Enumerable.Range(0, (int)(sensor.Saturation / sensor.Step) + 1).Select(level => sensor.Interval(level * sensor.Step))];
        Assert.Equal([double.NegativeInfinity, .. bins.Select(bin => bin.High)], [.. bins.Select(bin => bin.Low), double.PositiveInfinity]);
    });

    [Fact]
    public void The_papers_quantiser_gives_the_middle_of_each_bin_and_saturates() => Gen.Select(Properties.OneOf(1, 2, 8, 32), Gen.Int[0, 400]).Always(drawn =>
    {
        (int b, int count) = drawn;
        Assert.Equal(Math.Min(count / (2 * b) * 2 * b + b, 256 - b), Sensor.From(Camera.PaperQuantizer(256, b)).Record(count));
    });

    [Fact]
    public void Simulated_noise_is_the_cameras_and_depends_on_seed_and_frame_alone()
    {
        ImageSimulator simulator = new(Scenes.DimScientific with { Width = 200, Height = 200, Ellipse = new(-50, -50, 2, 2, 0) });
        double[] pixels = simulator.Create(1, 2).Pixels;
        double variance = (2 + 1.6 * 1.6) / (0.46 * 0.46) + 1.0 / 12;
        Expect.Close(100 + 2 / 0.46, pixels.Mean(), 4 * Math.Sqrt(variance / pixels.Length));
        Expect.Close(variance, pixels.Variance(), 4 * variance * Math.Sqrt(2.1 / pixels.Length));
        Assert.NotEqual(pixels, simulator.Create(2, 1).Pixels);
        Assert.Equal(pixels, simulator.Create(1, 2).Pixels);
    }
}
