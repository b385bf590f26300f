using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Experiments;
using EllipseFit.Geometry;
using EllipseFit.Optics;
using EllipseFit.Sensing;
using EllipseFit.Uncertainty;

namespace EllipseFit.Tests.Uncertainty;

public class CoverageTests
{
    [Fact]
    public void Over_the_papers_conditions_the_default_region_covers_without_being_wide()
    {
        // 24 trials of each condition know a coverage near 0.97 to 0.007, and one near 0.75 to 0.018.
        FitResult[] fits =
        [
            .. Enum.GetValues<ExperimentName>().SelectMany(name => SyntheticCondition.Of(name, seed: 11))
                .SelectMany(condition => Enumerable.Range(0, 24)
                    .Select(trial => EllipseFitter.Fit(condition.CreateImage(trial, default), new FitOptions(), default)))
                .Where(fit => fit.IsUsable),
        ];
        Assert.InRange(Coverage(fits, new RegionOptions()), 0.94, 1);
        Assert.InRange(Coverage(fits, new RegionOptions { ConfidenceLevel = 0.5 }), 0.5, 0.85);
    }

    [Theory]
    [InlineData(RegionMethod.Geometric, 6, "Ellipse")]
    [InlineData(RegionMethod.Geometric, 6, "Circle")]
    [InlineData(RegionMethod.Algebraic, 6, "Ellipse")]
    [InlineData(RegionMethod.Algebraic, 6, "Circle")]
    [InlineData(RegionMethod.Algebraic, 3, "Ellipse")]
    [InlineData(RegionMethod.Bootstrap, 6, "Circle")]
    [InlineData(RegionMethod.Bootstrap, 3, "Ellipse")]
    public void Each_method_covers_a_circle_or_an_upright_ellipse_far_from_the_origin(RegionMethod method, double minor, string shape)
    {
        // With 40 trials at 0.95, fewer than 34 happen once in 300 seeds.
        Scene scene = new() { Width = 3000, Height = 22, Ellipse = new(2988.3, 10.6, 6, minor, 90), Blur = 0.8, Foreground = 200, Background = 10 };
        ImageSimulator simulator = new(scene);
        FitOptions options = new() { Region = new PixelRegion(2977, 0, 22, 22), Shape = Shape.Parse(shape) };
        FitResult[] fits = [.. Enumerable.Range(0, 40).Select(frame => EllipseFitter.Fit(simulator.Create(2, frame), options, default))];
        Assert.InRange(Coverage(fits, new RegionOptions { Method = method, Resamples = 39, Threads = 1 }), 0.85, 1);
        Assert.InRange(ConfidenceRegion.Create(fits[0], new RegionOptions { Method = method }).MaximumBandWidth, 0.05, 0.5);
    }

    [Fact]
    public void The_bootstrap_depends_on_its_seed_and_not_on_the_threads()
    {
        FitResult fit = EllipseFitter.Fit(new ImageSimulator(new Scene()).Create(1), new FitOptions(), default);
        double Critical(int seed, int threads) =>
            ConfidenceRegion.Create(fit, new RegionOptions { Method = RegionMethod.Bootstrap, Seed = seed, Threads = threads }).CriticalValue;
        Assert.Equal(Critical(1, 1), Critical(1, 3));
        Assert.NotEqual(Critical(1, 1), Critical(2, 1));
        Assert.InRange(Critical(1, 1), 6, 13);
    }

    private static double Coverage(FitResult[] fits, RegionOptions options) =>
        fits.Select((fit, i) => ConfidenceRegion.Create(fit, options with { Seed = i }).CoversTruth == true ? 1 : 0).Average();
}
