using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Tests.Estimation;

/// <summary>A ground of zeros may be a darkness without photons or a clipped level, and a flat level may be rounded.</summary>
public class DarkGroundTests
{
    private const int Frames = 40;

    private static readonly Ellipse Truth = new(31.8, 32.3, 23, 15, -30);

    [Theory]
    [InlineData(0.4, 70)]
    [InlineData(0.7, 200)]
    public void A_darkness_is_not_taken_for_clipping(double blur, double photons)
    {
        // One in twenty needs more trials than the other tests.
        const int Trials = 400;
        FitResult[] fits = [.. Enumerable.Range(0, Trials).Select(seed => EllipseFitter.Fit(Scenes.Expose(64, Scenes.Light(64, 64, 0, blur, [(Truth, photons)]), seed)))];
        Assert.InRange(fits.Count(fit => fit.Background < -1), 0, Trials / 20);
        Expect.Close(0, fits.Average(fit => (fit.SemiMinorAxis - Truth.SemiMinorAxis) / fit.SemiMinorAxisError), 4 / Math.Sqrt(Trials), "The mean score");
    }

    [Fact]
    public void A_clipped_ground_is_found_below_zero() => Assert.All(Enumerable.Range(0, 10), seed =>
    {
        EllipseImage whole = Scenes.Expose(64, Scenes.Light(64, 64, 20, 1.2, [(Truth, 600)]), seed);
        Expect.Close(-110, EllipseFitter.Fit(new EllipseImage(64, 64, Array.ConvertAll(whole.Pixels, value => Math.Max(value - 130, 0)))).Background, 35);
    });

    [Fact]
    public void Levels_that_no_noise_dithers_widen_the_errors_of_size()
    {
        double Score(int frame)
        {
            double[] light = Scenes.Light(64, 64, 3 + 0.137 * frame, 1, [(Truth, 25 + 0.291 * frame)]);
            FitResult fit = EllipseFitter.Fit(new EllipseImage(64, 64, Array.ConvertAll(light, value => Math.Round(value))));
            return (fit.SemiMinorAxis - Truth.SemiMinorAxis) / fit.SemiMinorAxisError;
        }

        Assert.InRange(Enumerable.Range(0, Frames).Select(Score).RootMeanSquare(), 0.3, 1 + 4 / Math.Sqrt(2 * Frames));
    }
}
