using System.Numerics;
using EllipseFit.Numerics;
using EllipseFit.Tests.Checks;
using MathNet.Numerics.Distributions;

namespace EllipseFit.Tests.Numerics;

[Trait(Traits.Category, Traits.Vectors)]
public class LanesTests
{
    // Rounding the argument's product with log₂ e adds an error in proportion to it.
    [Fact]
    public void Exp_agrees_with_Math() => Sweep(-30, 0, Lanes.Exp, Math.Exp, x => (3e-7 - 6e-8 * x) * Math.Exp(x));

    [Fact]
    public void Exp_stops_short_of_denormals() => Sweep(-1e6, -30, Lanes.Exp, _ => Math.Exp(-30), _ => 1e-18);

    [Theory]
    [InlineData(1e-30, 1e-27)]
    [InlineData(0.01, 4)]
    [InlineData(1, 1e30)]
    public void Log_agrees_with_Math(double from, double to) => Sweep(from, to, Lanes.Log, Math.Log, x => 2e-7 * (1 + Math.Abs(Math.Log(x))));

    [Fact]
    public void The_normal_density_and_tail_agree_with_MathNet()
    {
        Sweep(-9, 9, Lanes.Density, z => Normal.PDF(0, 1, z), _ => 2e-7);
        Sweep(0, 9, z => Lanes.Density(z) * Lanes.MillsRatio(z), z => Normal.CDF(0, 1, -z), _ => 4e-7);
    }

    [Fact]
    public void The_rough_cumulative_keeps_its_bound() => Sweep(-9, 9, Lanes.RoughCumulative, z => Normal.CDF(0, 1, z), z => Math.Abs(z) > 5 ? 1e-5 : 1.2e-4);

    [Fact]
    public void The_plain_operations_agree_with_Math()
    {
        Sweep(-5, 5, x => Lanes.Clamp(x, -1, 2), x => Math.Clamp(x, -1, 2), _ => 0);
        Sweep(-5, 5, x => Lanes.MulAdd(x, new(3), new(1)), x => 3 * x + 1, _ => 2e-6);
        Sweep(-5, 5, x => Vector.ConvertToSingle(Lanes.ToWhole(x)), Math.Truncate, _ => 0);
        Sweep(-5, 5, x => Lanes.Where(Vector.GreaterThan(x, Vector<float>.Zero), x), x => Math.Max(x, 0), _ => 0);
    }

    [Fact]
    public void A_NaN_gives_way_to_the_limit()
    {
        Assert.Equal(Lanes.All(2), Lanes.Max(Lanes.All(double.NaN), Lanes.All(2)));
        Assert.Equal(Lanes.All(2), Lanes.Min(Lanes.All(double.NaN), Lanes.All(2)));
    }

    [Fact]
    public void The_range_is_found_in_any_lane() => Assert.All(Enumerable.Range(0, Lanes.Width), lane =>
    {
        Assert.Equal(lane, Lanes.Index[lane]);
        Assert.Equal((-3f, 7f), Lanes.Range(Vector<float>.One.WithElement(lane, -3), Vector<float>.One.WithElement(lane, 7)));
    });

    private static void Sweep(double from, double to, Func<Vector<float>, Vector<float>> actual, Func<double, double> expected, Func<double, double> tolerance)
    {
        const int Count = 2048;
        foreach (float[] inputs in Enumerable.Range(0, Count).Select(i => (float)(from + (to - from) * i / (Count - 1))).Chunk(Lanes.Width))
        {
            Vector<float> outputs = actual(new(inputs));
            Assert.All(inputs, (x, lane) => Expect.Close(expected(x), outputs[lane], tolerance(x), $"The value at {x}"));
        }
    }
}
