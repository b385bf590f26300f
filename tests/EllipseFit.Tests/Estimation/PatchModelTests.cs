using EllipseFit.Estimation;
using EllipseFit.Estimation.Noise;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using EllipseFit.Uncertainty;

namespace EllipseFit.Tests.Estimation;

/// <summary>The forward model on vectors, with every block free at once.</summary>
[Trait(Traits.Category, Traits.Vectors)]
public class PatchModelTests
{
    private const int Width = 29, Height = 18;

    private static readonly Dictionary<string, double[]> Optics = new()
    {
        ["plain"] = PointSpread.PlainShape,
        ["round"] = [-0.3, 0.15, 0.05, -0.2, 0, 0, 0.5],
        ["astigmatic"] = [0.2, 0.1, 0, 0, 0.1, -0.08, 0.3],
        ["streaked"] = [0.2, 0.1, 0, 0, 0.3, -0.25, 0.6],
    };

    public static TheoryData<string, string, string> Cases => new()
    {
        { "Ellipse", "Flat", "plain" }, { "Ellipse", "Flat", "round" }, { "Ellipse", "Flat", "streaked" }, { "Ellipse", "Dome", "plain" }, { "Circle", "Dome", "round" },
        { "Ellipse", "Ring", "streaked" }, { "Circle", "Ring", "plain" }, { "Ellipse", "Textured", "round" }, { "Ellipse", "Spot", "plain" }, { "Circle", "Spot", "plain" },
    };

    [Theory]
    [MemberData(nameof(Cases))]
    public void Every_derivative_agrees_with_finite_differences(string shape, string interior, string optics)
    {
        using PatchBench bench = Bench(shape, interior);
        FitParameters parameters = Parameters(bench, optics);
        PatchModel model = new(Arena.Current, bench.Patch, parameters);
        double[] values = parameters.Values.ToArray();
        double[] Mean(double[] at)
        {
            model.Evaluate(at, new(1e-7));
            return bench.Read(model.Mean);
        }

        Assert.All([.. parameters.Free], index =>
        {
            double[] slope = Numbers.Slope(Mean, values, index, 0.01);
            Mean(values);

            // The columns of terms that have no weight yet serve only the score test and the first step, and are rough.
            bool isRough = parameters.Layout.IsOpticsShape(index) && values[index] == 0;
            Expect.Close(slope, bench.Read(model.ColumnOf(index)), (isRough ? 1e-2 : 5e-4) * Math.Max(1, slope.Max(Math.Abs)), $"Column {index}");
        });
    }

    [Theory]
    [InlineData("Flat", "plain")]
    [InlineData("Flat", "round")]
    [InlineData("Flat", "astigmatic")]
    [InlineData("Ring", "astigmatic")]
    [InlineData("Flat", "streaked")]
    public void The_edge_kernel_gives_the_same_light_and_columns_as_the_contour_integral(string interior, string optics)
    {
        using PatchBench bench = Bench("Ellipse", interior);
        FitParameters parameters = Parameters(bench, optics, new ObjectParameters(new(26.3, 20.2, 17, 1.5, 14), 0.8, new(1), new(0)) { Fraction = 0.6, Wall = 2.5 });
        PatchModel model = new(Arena.Current, bench.Patch, parameters);
        double[][] Planes(Quadrature rule)
        {
            model.Evaluate(parameters.Values, rule);
            return [bench.Read(model.Mean), .. parameters.Free.Select(index => bench.Read(model.ColumnOf(index)))];
        }

        (double[][] exact, double[][] quick) = (Planes(new(1e-7)), Planes(new(1e-7) { Ripple = 0.02 }));
        Assert.NotEqual(exact[0], quick[0]);
        Expect.Close(exact[0], quick[0], 0.01);

        // Two Gaussians draw a streak that takes most of the blur well enough, but its own columns only roughly.
        double Ripple(int index) => optics == "streaked" && parameters.Layout.IsOpticsShape(index) ? 0.08 : 8e-3;
        Assert.All(parameters.Free, (index, i) => Expect.Close(exact[i + 1], quick[i + 1], 0.08 * exact[i + 1].Max(Math.Abs) + Ripple(index), $"Column {index}"));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void It_agrees_with_the_plain_model(string shape, string interior, string optics)
    {
        using PatchBench bench = Bench(shape, interior);
        FitParameters parameters = Parameters(bench, optics);
        PatchModel model = new(Arena.Current, bench.Patch, parameters);
        model.Evaluate(parameters.Values, new(1e-7));
        ObjectParameters[] members = [.. Enumerable.Range(0, parameters.Layout.Members).Select(member => parameters.ToObject(member, parameters.ToFieldValues()))];
        PixelRegion all = new(0, 0, Width, Height);
        Expect.Close(new FittedScene(bench.Setup, members, 0, Surroundings.Empty, all, new(0, 1), null).Render(all), bench.Read(model.Mean), 3e-4);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_derivatives_of_what_is_reported_agree_with_finite_differences(string shape, string interior, string optics)
    {
        using PatchBench bench = Bench(shape, interior);
        FitParameters parameters = Parameters(bench, optics);
        (int member, double[] values, int[] free) = (parameters.Layout.Members - 1, parameters.Values.ToArray(), [.. parameters.Free]);
        double[] Report(double[] at)
        {
            at.CopyTo(parameters.Values);
            ObjectParameters thing = parameters.ToObject(member, parameters.ToFieldValues());
            (double x, double y, double xx, double xy, double yy) = thing.Outline;
            return [x, y, xx, xy, yy, at[ParameterLayout.Blur], thing.Foreground.Value, thing.Background.Value, thing.Fraction, thing.Wall, Reported.FluxOf(thing)];
        }

        double[] rows = new double[free.Length * ScoreTest.Width];
        Reported.Differentiate(parameters, free, member, parameters.ToObject(member, parameters.ToFieldValues()), new(0, 1), rows);
        Assert.All(free, (index, i) =>
        {
            // A centre's error is far too small for the light's slope to move a level, so that part is left out.
            int count = index - parameters.Layout.Center(member) is 0 or 1 ? Reported.Foreground : Reported.Count;
            double[] slope = Numbers.Slope(Report, values, index, 1e-4)[..count];
            Expect.Close(slope, rows.AsSpan(i * ScoreTest.Width, count).ToArray(), 1e-4 * Math.Max(1, slope.Max(Math.Abs)), $"Parameter {index}");
        });
    }

    [Theory]
    [InlineData("Ellipse", "Flat", "plain")]
    [InlineData("Circle", "Dome", "round")]
    [InlineData("Ellipse", "Ring", "streaked")]
    [InlineData("Ellipse", "Textured", "round")]
    public void A_short_glide_ends_where_an_evaluation_does_and_a_long_one_is_refused(string shape, string interior, string optics)
    {
        using PatchBench bench = Bench(shape, interior);
        FitParameters parameters = Parameters(bench, optics);
        parameters.Free.RemoveAll(parameters.Layout.IsOpticsShape);
        PatchModel model = new(Arena.Current, bench.Patch, parameters);
        (Glide glide, Strip weight, double[] end) = (new(Arena.Current, parameters, model), bench.Write([.. bench.Used.Select(_ => 100.0)]), new double[parameters.Count]);
        bool Take(double length)
        {
            double[] step = [.. parameters.Free.Select(index => length * Math.Sin(3 * index) * (index < parameters.Layout.Count ? 1 : 1 / Math.Sqrt(parameters.Priors[index].Weight)))];
            model.Evaluate(parameters.Values, new(1e-7));
            glide.Restart();
            glide.Plan(step);
            return StepPath.Advance(parameters, step, end, new(0, 0, Width, Height)) && glide.Take(end, weight, tolerance: 0.02);
        }

        model.Evaluate(parameters.Values, new(1e-7));
        double[] before = bench.Read(model.Mean);
        Assert.False(Take(0.1));
        Assert.True(Take(0.01));
        double[] glided = bench.Read(model.Mean);
        model.Evaluate(end, new(1e-7));
        Expect.Close(bench.Read(model.Mean), glided, 0.05 * before.Zip(glided, (from, to) => Math.Abs(to - from)).Max());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_tone_column_is_the_derivative_along_the_way_to_the_rival_curve(bool isDeclared)
    {
        // Under a curve whose slope is the rival's to a small power, a pixel's light is the integral of that slope.
        const int Steps = 400;
        const double Power = 1e-4;
        GreyScale srgb = new(ToneCurve.Srgb, 255);
        Func<double, double> rival = isDeclared ? srgb.ToStored : srgb.ToLinear;
        double[] rises = [.. Enumerable.Range(0, Steps).Select(i => Math.Pow(rival(40 + 180.0 * (i + 1) / Steps) - rival(40 + 180.0 * i / Steps), Power))];
        float[] bends = new float[21];
        (isDeclared ? new ToneChoice(srgb, GreyScale.Linear, true) : new(GreyScale.Linear, srgb, false)).Tabulate(40, 220, bends);
        Expect.Close([.. bends.Select((_, i) => (i / 20.0 - rises[..(20 * i)].Sum() / rises.Sum()) / Power)], Array.ConvertAll(bends, bend => (double)bend), 1e-3);
    }

    private static PatchBench Bench(string shape, string interior) =>
        new(new(Width, Height, new double[Width * Height]), new() { Shape = Shape.Parse(shape), Interior = Interior.Parse(interior) }, new(0, 1));

    /// <summary>Two members, or one with a texture, under all kinds of lighting. The levels make the working scale that of the pixels.</summary>
    private static FitParameters Parameters(PatchBench bench, string optics, ObjectParameters? alone = null)
    {
        ObjectParameters[] starts = alone is not null ? [alone] :
        [
            new(new(8.3, 9.2, 5, 0.7, 4), 0.9, new(1), new(0)) { Fraction = 0.6, Wall = 1.7 },
            new(new(18.6, 8.1, 4.5, -0.5, 5.2), 0.9, new(0.8), new(0)),
        ];
        starts = bench.Setup.Interior.Texture is null ? starts : starts[..1];
        FitParameters parameters = new(bench.Setup, new NoiseModel(bench.Setup, starts), starts, Optics[optics]) { Black = -0.2 };
        IEnumerable<Block> blocks = new[] { Lighting.Shading, Lighting.StrayLight, Lighting.Vignetting }.Select(parameters.Add)
            .Select(field => new Block(field.Field.Name, field.First, field.Size, BlockRule.Usual))
            .Concat(OpticsPart.All.Where(_ => bench.Setup.Interior.HasEdge).Select(part => new Block(part.Name, ParameterLayout.OpticsShape + part.Offset, part.Size, BlockRule.Usual)))
            .Concat(bench.Setup.Interior.HasWall ? [new Block("Core", ParameterLayout.Fraction, 1, BlockRule.Usual)] : []);
        blocks.ToList().ForEach(block => parameters.Release(block, 0));
        for (int index = parameters.Layout.Count; index < parameters.Count; index++)
        {
            parameters.Values[index] = Math.Sin(index) / Math.Sqrt(parameters.Priors[index].Weight);
        }

        return parameters;
    }
}
