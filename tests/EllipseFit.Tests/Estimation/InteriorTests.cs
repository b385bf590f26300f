using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Optics;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Estimation;

public class InteriorTests
{
    private const int Count = 60;

    // Sixty trials scatter a coverage of 95% by 2.8%, and this is four times that below.
    private const double LeastCoverage = 0.84;

    [Theory]
    [InlineData("Flat", false, 1.6)]
    [InlineData("Dome", true, 1.6)]
    [InlineData("Dome", false, 1.6)]
    [InlineData("Ring", true, 1.6)]
    [InlineData("Ring", false, 1.6)]
    [InlineData("Spot", true, 1.6)]
    [InlineData("Textured", true, 7)]
    public void Each_is_measured_with_its_flux_on_images_that_the_model_did_not_draw(string name, bool isNamed, double mostPadding)
    {
        (Scorecard score, double flux) = Nuisances.Interiors(name, isNamed, Count);
        Expect.Honest(score, mostPadding);
        Assert.All(score.Fits, fit => Assert.Equal(name, fit.Interior));
        Assert.InRange(score.CoverageOf(fit => (fit.Flux, fit.FluxError), flux), LeastCoverage, 1);
        Assert.InRange(score.CoverageOf(fit => (fit.WallWidth, fit.WallWidthError), 4), name == "Ring" ? LeastCoverage : 0, name == "Ring" ? 1 : 0);
    }

    [Theory]
    [InlineData("Dome")]
    [InlineData("Ring")]
    [InlineData("Textured")]
    [InlineData("Spot")]
    public void Each_is_measured_on_the_simulator_s_images(string name)
    {
        Ellipse truth = name == "Spot" ? new(19.3, 20.4, 4.6, 3, 30) : new(19.3, 20.4, 13, 9, 30);
        ImageSimulator simulator = new(Scenes.Of(40, 40, truth, 1, 200, 20) with { Interior = Interior.Parse(name), WallWidth = 3 });
        FitOptions options = new() { Interior = Interior.Parse(name) };
        Expect.Honest(new(Enumerable.Range(0, Count).Select(frame => ((FitResult?)EllipseFitter.Fit(simulator.Create(7, frame), options), truth))), mostPadding: 2);
    }

    [Fact]
    public void Small_balls_share_what_no_one_of_them_shows()
    {
        Ellipse ball = new(11.3, 11.6, 6, 6, 0);
        double[] cell = Nuisances.Light(Studio.Draw(24, 24, Studio.Gaussian(0.9), Studio.Dome(ball, 1), ball.CenterX, ball.CenterY), 720, 120);
        IReadOnlyList<FitResult> fits = EllipseFinder.Find(Scenes.Expose(144, [.. Enumerable.Range(0, 144 * 144).Select(i => cell[i / 144 % 24 * 24 + i % 24])], 1));
        Expect.Measures([.. Enumerable.Range(0, 36).Select(i => ball with { CenterX = ball.CenterX + i % 6 * 24, CenterY = ball.CenterY + i / 6 * 24 })], fits);
        Assert.All(fits, fit => Assert.Equal("Dome", fit.Interior));
    }
}
