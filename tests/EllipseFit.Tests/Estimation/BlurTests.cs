using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Detection;
using EllipseFit.Tests.Support;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Tests.Estimation;

/// <summary>Blur that is no round Gaussian before the noise.</summary>
public class BlurTests
{
    private const int Directions = 36, Steps = 9;

    [Theory]
    [InlineData(20, 13, 30, 600)]
    [InlineData(7, 5, 100, 1500)]
    [InlineData(12, 8, 2000, -1600)]
    public void The_errors_allow_for_motion_during_the_exposure(double major, double minor, double background, double contrast)
    {
        Ellipse truth = new(30.3, 29.6, major, minor, 25);
        FitResult[] fits = [.. Enumerable.Range(0, Directions).Select(turn =>
        {
            (double sin, double cos) = Math.SinCos(Math.PI * turn / Directions);
            IEnumerable<(Ellipse, double)> trail = Enumerable.Range(-Steps / 2, Steps).Select(step =>
                (truth with { CenterX = truth.CenterX + 0.45 * step * cos, CenterY = truth.CenterY + 0.45 * step * sin }, contrast / Steps));
            return EllipseFitter.Fit(Scenes.Expose(60, Scenes.Light(60, 60, background, 0.5, trail), turn));
        })];

        // The RMS of 36 normal scores lies within 0.12 of 1, so these limits are three deviations off.
        Assert.All(fits, fit => Assert.True(fit.IsUsable, Expect.Describe(fit)));
        Assert.All(Enumerable.Range(2, 3), column =>
            Assert.InRange(fits.Select(fit => Trials.Compare(fit, truth)[column]).Select(pair => pair.Deviation / pair.Error).RootMeanSquare(), 0.64, 1.36));
        Assert.InRange(new Scorecard(fits.Select(fit => ((FitResult?)fit, truth))).AxisBias, -0.02, 0.02);
    }

    [Fact]
    public void The_errors_allow_for_noise_that_has_been_smoothed()
    {
        Ellipse truth = new(15.3, 15.6, 6, 4.5, 25);
        double[] light = Scenes.Light(32, 32, 200, 0.8, [(truth, 800)]);
        FitResult[] fits = [.. Enumerable.Range(0, 100).Select(seed => EllipseFitter.Fit(Scenes.Expose(32, light, seed).Smooth(1.2))).Where(fit => fit.IsUsable)];
        Assert.InRange(fits.Length, 95, 100);
        Assert.InRange(fits.SelectMany(fit => Trials.Compare(fit, truth)[..4]).Select(pair => pair.Deviation / pair.Error).RootMeanSquare(), 0.9, 1.35);
    }
}
