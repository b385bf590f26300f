using EllipseFit.Geometry;
using EllipseFit.Optics;
using EllipseFit.Published;
using EllipseFit.Sensing;
using EllipseFit.Tests.Support;
using MathNet.Numerics.Distributions;

namespace EllipseFit.Tests.Published;

public class PublishedModelTests
{
    [SharedFact]
    public void The_response_agrees_with_the_reference() => Assert.All(SharedData.ReadCsv("reference/published-response.csv"), row =>
        Assert.Equal(row["Response"], Respond(row)[(int)(row["Y"] * row["Size"] + row["X"])], 1e-11));

    [SharedFact]
    public void The_brightest_pixel_gives_the_papers_signal_to_noise_ratios() => Assert.All(SharedData.ReadCsv("reference/conditions.csv"), row =>
        Assert.Equal(row["PublishedSnr"], Math.Sqrt(row["C"] * Respond(row).Max()), 1e-4));

    [Fact]
    public void Without_blur_an_upright_ellipse_keeps_its_area_on_a_grid_that_is_not_square()
    {
        Scene scene = new() { Width = 30, Height = 17, Ellipse = new(14.3, 8.1, 9, 4, 0), Foreground = 110, Background = 10 };
        double[] pixels = new ImageSimulator(scene, new PublishedImageModel()).Create(1, 0, ImageStage.Sampled).GetPixels();
        Assert.Equal(Math.PI * 9 * 4, pixels.Sum(value => (value - 10) / 100), 1e-9);
    }

    [Fact]
    public void A_dome_is_refused() => Assert.Throws<ArgumentException>(() =>
        PublishedImageModel.Simulator(new Scene { Interior = Interior.Parse("Dome") }, ModelKind.Published));

    [Theory]
    [InlineData(0.2, 0)]
    [InlineData(3.5, 1)]
    [InlineData(20, 8)]
    [InlineData(400, 100)]
    public void The_law_is_the_mean_of_a_window_of_Poisson_probabilities(double mean, int halfWidth)
    {
        int[] counts = [.. Enumerable.Range(-halfWidth - 2, 2 * (int)mean + 2 * halfWidth + 40)];
        Assert.All(counts, count =>
        {
            double expected = Enumerable.Range(count - halfWidth, 2 * halfWidth + 1).Average(k => k < 0 ? 0 : Poisson.PMF(mean, k));
            Assert.Equal(expected, PoissonUniform.Probability(count, mean, halfWidth), 1e-10 * expected);
        });
        Assert.Equal(1, counts.Sum(count => PoissonUniform.Probability(count, mean, halfWidth)), 1e-10);
    }

    [Fact]
    public void The_likelihood_survives_far_tails_and_leaves_out_missing_pixels()
    {
        double value = new PoissonUniform([5000, double.NaN, 0], 0).NegativeLogLikelihood([0, 1, 1], 4000, 0);
        Assert.Equal(4000 - Poisson.PMFLn(PoissonUniform.Epsilon, 5000), value, 1e-6);
    }

    private static double[] Respond(CsvRow row)
    {
        UnitBox box = new((int)row["Size"], (int)row["Size"]);
        Ellipse ellipse = box.ToPixels(new(row["H"], row["K"], row["A"], row["B"], double.RadiansToDegrees(row["Tau"])));
        return new PublishedImageModel().Respond(new Scene { Width = box.Width, Height = box.Height, Ellipse = ellipse }, row["Sigma"] * box.Side, default);
    }
}
