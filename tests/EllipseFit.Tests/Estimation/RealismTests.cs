using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Estimation;

/// <summary>A quick slice of the benchmarks on real optics, light and cameras.</summary>
public class RealismTests
{
    private const int Count = 60;

    public static TheoryData<string> Lenses { get; } = [.. Nuisances.Lenses.Keys];

    [Theory]
    [MemberData(nameof(Lenses))]
    public void The_errors_hold_under_any_lens(string name) => Expect.Honest(
        Nuisances.Run(48, Nuisances.Light(Studio.Draw(48, 48, Nuisances.Lenses[name], Nuisances.Medium), 1500, 300), Nuisances.Medium, Count), mostPadding: 1.8);

    [SharedFact]
    public void The_errors_hold_on_the_reference_lenses() => Assert.All(Nuisances.ReferenceLenses(40), lens => Assert.True(
        lens.Score is { Coverage: >= 0.85, Padding: <= 2 } && lens.Score.Usable >= (lens.IsSmallAndDim ? 0.75 : 0.95), $"{lens.Name}: {lens.Score}"));

    [SharedFact]
    public void The_errors_hold_with_everything_at_once()
    {
        (CsvRow Row, (FitResult? Fit, Ellipse Truth) Trial)[] trials = Nuisances.Mixed(passes: 1);
        Scorecard all = new(trials.Select(pair => pair.Trial));
        Assert.True(all is { Usable: >= 0.98, Rms: <= 0.024, MedianPadding: <= 1.4 } && all.Beyond(4) <= 0.01, all.ToString());
        Assert.All(["Lens", "Slope", "Gap"], (string column) => Assert.All(trials.GroupBy(pair => pair.Row.Text(column), pair => pair.Trial), kind =>
            Assert.InRange(new Scorecard(kind).Coverage, 0.9, 1)));
    }

    [Theory]
    [InlineData("Gaussian", 0.002, 0, true)]
    [InlineData("Airy", 0.002, 0.001, false)]
    [InlineData("halo", 0, 0.002, true)]
    [InlineData("defocus", 0.004, 0, false)]
    public void A_touching_pair_is_measured_in_uneven_light(string lens, double slope, double stray, bool isBright) =>
        Expect.Honest(Nuisances.TouchingPair(Nuisances.Lenses[lens], slope, stray, isBright, Count / 2), mostPadding: 2);

    [Theory]
    [InlineData("Gaussian", 4, 16, 0.003)]
    [InlineData("Airy", 8, 24, 0)]
    [InlineData("motion", 8, 30, 0.002)]
    public void Dots_that_start_as_a_few_of_them_ended_are_measured_honestly(string lens, double radius, int pitch, double slope) =>
        Expect.Honest(Nuisances.Field(Nuisances.Lenses[lens], radius, pitch, slope, seed: 3), mostPadding: 2);

    [Fact]
    public void A_large_outline_that_is_approached_on_a_sample_is_measured_on_all_its_pixels()
    {
        Scene scene = Scenes.Of(420, 340, new(209.3, 171.6, 180, 140, 20), 1.2, 200, 20);
        ImageSimulator simulator = new(scene);
        Scorecard score = new(Enumerable.Range(0, 40).Select(frame => ((FitResult?)EllipseFitter.Fit(Trials.Bare(simulator.Create(1, frame))), scene.Ellipse)));
        Expect.Honest(score, mostPadding: 1.8);

        // A quarter of the pixels would double the scatter.
        Assert.InRange(score.Rms / Math.Sqrt(CramerRao.Bounds(scene, levelsKnown: false)[..4].Average(bound => bound * bound)), 0.75, 1.25);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void No_tone_curve_leaves_a_size_outside_its_errors(bool isBright)
    {
        SampleStorage undeclared = new(0, 255) { MayBeCurved = true };
        Scorecard[] scores = [.. new Func<double, double>[] { light => light, Nuisances.Srgb, Nuisances.Contrasty }.Select(curve => Nuisances.Dots(curve, isBright, undeclared, seed: 2))];
        Assert.All(scores, score => Assert.True(score.Usable == 1 && score.Beyond(3) <= 0.06, score.ToString()));
        Assert.InRange(scores[0].MedianError(2), 0, 0.06);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_declared_curve_is_undone(bool isBright)
    {
        Scorecard score = Nuisances.Dots(Nuisances.Srgb, isBright, new(0, 255, IsNonLinear: true), seed: 3);
        Assert.True(score.Usable == 1 && Math.Abs(score.AxisBias) <= 0.02 && score.Beyond(3) <= 0.06, score.ToString());
    }

    [Theory]
    [InlineData(0.03)]
    [InlineData(0.1)]
    [InlineData(0.18)]
    public void A_clipped_black_is_a_censored_value(double depth) => Expect.Honest(Nuisances.ClippedBlack(depth, 300, 30, 1, Count), mostPadding: 2);

    [Theory]
    [InlineData(0.5, false)]
    [InlineData(1, false)]
    [InlineData(1, true)]
    public void Stripes_are_in_the_errors(double strength, bool isAlongRows) => Expect.Honest(Nuisances.Stripes(strength, isAlongRows, Count), mostPadding: 3);
}
