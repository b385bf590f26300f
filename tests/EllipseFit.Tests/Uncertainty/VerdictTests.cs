using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;
using MathNet.Numerics;

namespace EllipseFit.Tests.Uncertainty;

public class VerdictTests
{
    [Theory]
    [InlineData(12, 0.6, 360, 60)]
    [InlineData(20, 1.2, 1000, 5000)]
    [InlineData(30, 2, 360, 60)]
    [InlineData(50, 1.2, 1000, 5000)]
    public void A_blurred_square_has_a_size_and_is_not_usable(double side, double blur, double foreground, double background)
    {
        (double sin, double cos) = Math.SinCos(0.4 + blur);
        double[] cover = Studio.Draw(84, 84, Studio.Gaussian(blur), (u, v) => side * side * Trig.Sinc(side * (u * cos + v * sin)) * Trig.Sinc(side * (v * cos - u * sin)), 41.3, 42.1);
        FitResult fit = EllipseFitter.Fit(Scenes.Expose(84, Nuisances.Light(cover, foreground, background), 5));
        Assert.True(fit is { IsUsable: false, HasCenter: true, HasSize: true, Reason: "Irregular" }, $"{Expect.Describe(fit)} {fit.Reason}");
        Expect.Close(1, fit.Area / (side * side), 0.06);
    }

    [Fact]
    public void A_thing_as_small_as_the_blur_has_a_centre_and_no_size()
    {
        FitResult fit = EllipseFitter.Fit(Scenes.Expose(24, Scenes.Light(24, 24, 50, 1.6, [(new(11.3, 12.4, 0.7, 0.6, 0), 6000)]), 1));
        Assert.True(fit is { IsUsable: false, HasCenter: true, HasSize: false }, Expect.Describe(fit));
        Expect.Close(11.3, fit.CenterX, 4 * fit.CenterXError);
    }

    [Fact]
    public void Every_unusable_row_says_why_and_the_levels_of_trust_nest()
    {
        FitResult[] fits = [.. Enumerable.Range(0, 60).Select(Clutter).SelectMany(image => EllipseFinder.Find(image).Append(EllipseFitter.Fit(image)))];
        Assert.InRange(fits.Where(fit => !fit.IsUsable).DistinctBy(fit => fit.Reason).Count(), 3, int.MaxValue);
        Assert.All(fits, fit =>
        {
            Assert.Equal(fit.IsUsable, fit.Reason is null);
            Assert.True(fit.IsUsable || fit.GetDiagnosis()[0].Reason == fit.Reason, fit.Reason);
            Assert.True((fit.HasSize || !fit.IsUsable) && (fit.HasCenter || !fit.HasSize), fit.Reason);
        });
    }

    /// <summary>Up to three ellipses of any size and contrast, which may overlap or leave the frame.</summary>
    private static EllipseImage Clutter(int seed)
    {
        Random random = new(seed);
        double Between(double least, double most) => double.Lerp(least, most, random.NextDouble());
        return Scenes.Expose(40, Scenes.Light(40, 40, 400, Between(0.5, 2), Enumerable.Range(0, seed % 4).Select(_ =>
            (new Ellipse(Between(0, 40), Between(0, 40), Between(1, 14), Between(0.5, 9), Between(-90, 90)), Between(-130, 500)))), seed);
    }
}
