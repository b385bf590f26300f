using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;
using MathNet.Numerics.Distributions;

namespace EllipseFit.Tests.Detection;

/// <summary>What is no ellipse, or too small to size, is flagged.</summary>
public class RefusalTests
{
    private static readonly Dictionary<string, Func<double, double, bool>> Figures = new()
    {
        ["square"] = (x, y) => Math.Max(Math.Abs(x), Math.Abs(y)) < 0.5,
        ["triangle"] = (x, y) => y > -0.29 && y < 0.58 - Math.Sqrt(3) * Math.Abs(x),
        ["crescent"] = (x, y) => double.Hypot(x, y) < 0.5 && double.Hypot(x - 0.25, y) > 0.42,
    };

    [Fact]
    public void An_image_with_nothing_in_it_has_no_contrast()
    {
        EllipseImage[] images =
        [
            Pictures.Of(32, 32, (_, _) => 7), Pictures.Of(1, 1, (_, _) => 7), Pictures.Of(32, 32, (_, _) => double.NaN),
            .. Enumerable.Range(0, 90).Select(seed => Noise(32, seed)),
        ];
        Assert.All(images.Select(image => EllipseFitter.Fit(image)), fit => Assert.True(fit.Flags == FitFlags.NoContrast && double.IsNaN(fit.CenterX), Expect.Describe(fit)));
    }

    [Fact]
    public void A_hundred_frames_of_noise_give_at_most_one_usable_fit() =>
        Assert.InRange(Enumerable.Range(0, 100).Sum(seed => EllipseFinder.Find(Noise(256, seed)).Count(fit => fit.IsUsable)), 0, 1);

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    public void Ten_frames_of_smoothed_noise_give_at_most_one_usable_fit(double blur) =>
        Assert.InRange(Enumerable.Range(0, 10).Sum(seed => EllipseFinder.Find(Noise(200, 3 * seed).Smooth(blur)).Count(fit => fit.IsUsable)), 0, 1);

    [Theory]
    [InlineData("square")]
    [InlineData("triangle")]
    [InlineData("crescent")]
    public void Another_figure_is_a_poor_fit(string name) => Assert.All([20, 21, 24, 30, 45, 70], (size, index) =>
    {
        (int side, (double sin, double cos)) = (size * 3 / 2 + 14, Math.SinCos(0.4 * index));
        bool IsInside(double x, double y) => Figures[name]((x * cos + y * sin) / size, (y * cos - x * sin) / size);
        double Cover(int x, int y) => Enumerable.Range(0, 16).Count(i => IsInside(x - side / 2.0 + i % 4 / 4.0, y - side / 2.0 + i / 4 / 4.0)) / 16.0;
        EllipseImage clean = Pictures.Of(side, side, (x, y) => 500 + (index % 2 == 0 ? 400 : -400) * Cover(x, y));
        Assert.All([clean, Scenes.Expose(side, clean.Pixels, index)], image =>
        {
            FitResult fit = EllipseFitter.Fit(image);
            Assert.True(fit.Flags.HasFlag(FitFlags.PoorFit), Expect.Describe(fit));
        });
    });

    [Fact]
    public void A_robust_fit_draws_no_ellipse_inside_a_triangle() => Assert.All(Enumerable.Range(0, 60), seed =>
    {
        (double size, (double sin, double cos)) = (30 + seed / 2.0, Math.SinCos(0.37 * seed));
        EllipseImage clean = Pictures.Of(90, 90, (x, y) => Figures["triangle"](((x - 45) * cos + (y - 45) * sin) / size, ((y - 45) * cos - (x - 45) * sin) / size) ? 300 : 900);
        FitResult fit = EllipseFitter.Fit(Scenes.Expose(90, clean.Pixels, seed), new() { Robust = true });
        Assert.False(fit.IsUsable, Expect.Describe(fit));
    });

    [Theory]
    [InlineData(true, FitFlags.PoorFit)]
    [InlineData(false, FitFlags.NoContrast)]
    public void A_start_that_no_fit_holds_on_to_is_reported_only_if_it_was_plain(bool isPlain, FitFlags expected)
    {
        ObjectParameters start = new(Outline.Circle(20, 20, 8), 1, new(100), new(40)) { IsPlain = isPlain };
        Estimate estimate = new FrameFit(new(Noise(40, 1), new FitOptions()), 1, default).Run([start])[0].Estimate;
        Assert.Equal((expected, isPlain), (estimate.Flags, estimate.Outline.IsValid));
        Assert.All(estimate.Covariance, value => Assert.True(double.IsNaN(value)));
    }

    [Fact]
    public void A_gradient_is_no_ellipse() => Assert.All(Enumerable.Range(0, 8), turn =>
    {
        EllipseImage clean = Pictures.Of(48, 40, (x, y) => 400 + 5 * (x * Math.Cos(turn) + y * Math.Sin(turn)));
        Assert.All([clean, Scenes.Expose(48, clean.Pixels, turn)], image => Assert.NotEqual(FitFlags.None, EllipseFitter.Fit(image).Flags & (FitFlags.NoContrast | FitFlags.PoorFit)));
    });

    [Fact]
    public void A_point_of_light_has_a_centre_but_no_size() => Assert.All(Enumerable.Range(0, 20), seed =>
    {
        FitResult fit = EllipseFitter.Fit(Scenes.Expose(24, Scenes.Light(24, 24, 50, 1.5, [(new(11.3, 12.4, 0.4, 0.4, 0), 20000)]), seed));
        Assert.True(fit.Flags.HasFlag(FitFlags.Unresolved), Expect.Describe(fit));
        Expect.Close(11.3, fit.CenterX, 4.5 * fit.CenterXError);
    });

    [Fact]
    public void A_given_background_that_no_pixel_comes_near_gives_no_usable_fit() => Assert.All(Enumerable.Range(0, 40), seed =>
    {
        EllipseImage image = Scenes.Expose(38, Scenes.Light(38, 28, 0, 0.8, [(new(23, 11.7, 5.9, 4.4, -47), 30)]), seed);
        FitOptions options = new() { Background = -1000, Foreground = seed % 4 < 2 ? 30 : null, Robust = seed % 2 == 0 };
        Assert.All([EllipseFitter.Fit(image, options), .. EllipseFinder.Find(image, options)], fit => Assert.False(fit.IsUsable, Expect.Describe(fit)));
    });

    /// <summary>Normal noise, many photons and few photons in turn.</summary>
    private static EllipseImage Noise(int side, int seed)
    {
        Random random = RandomSource.For(seed, 1);
        return Pictures.Of(side, side, (_, _) => seed % 3 == 0 ? Normal.Sample(random, 0, 1) : Poisson.Sample(random, seed % 3 == 1 ? 40 : 1.5));
    }
}
