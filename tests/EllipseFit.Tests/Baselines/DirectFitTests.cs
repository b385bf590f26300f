using CsCheck;
using EllipseFit.Baselines;
using EllipseFit.Geometry;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;

namespace EllipseFit.Tests.Baselines;

public class DirectFitTests
{
    [Fact]
    public void On_a_sharp_clean_image_both_are_near_the_truth() =>
        Gen.Select(Gen.Double[30, 33], Gen.Double[30, 33], Gen.Double[12, 25], Gen.Double[0.3, 1], Gen.Double[-90, 90], Gen.Double[0.1, 0.8], Gen.Bool).Always(
            (x, y, a, ratio, angle, blur, isDark) =>
            {
                Scene scene = new() { Width = 64, Height = 64, Ellipse = new(x, y, a, a * ratio, angle), Blur = blur, Foreground = isDark ? 20 : 200, Background = 110 };
                EllipseImage image = new ImageSimulator(scene).Create(1, 0, ImageStage.Blurred);
                AssertNear(scene.Ellipse, DirectGradientFit.Fit(image, image.Bounds, default), 0.1);
                AssertNear(scene.Ellipse, DirectPointFit.Fit(image, image.Bounds, default), 0.5);
            }, count: 40);

    [Fact]
    public void A_noisy_background_and_a_region_do_not_mislead_them()
    {
        Scene scene = new() { Width = 150, Height = 100, Ellipse = new(100.3, 55.2, 20, 12, 40), Blur = 0.8, Foreground = 400, Background = 100 };
        EllipseImage image = new ImageSimulator(scene).Create(1);
        AssertNear(scene.Ellipse, DirectGradientFit.Fit(image, new(65, 20, 70, 70), default), 0.3);
        AssertNear(scene.Ellipse, DirectPointFit.Fit(image, new(65, 20, 70, 70), default), 0.5);
    }

    [Fact]
    public void Exact_points_on_an_arc_far_from_the_origin_give_the_ellipse()
    {
        Ellipse ellipse = new(1e6, -2e6, 30, 11, 70);
        AssertNear(ellipse, DirectPointFit.Fit([.. Enumerable.Range(0, 12)
            .Select(i => Outline.From(ellipse).PointAt(Math.Cos(i / 4.0), Math.Sin(i / 4.0)))]), 1e-5);
    }

    [Theory]
    [InlineData(1, 1.0, 0.0)]
    [InlineData(20, 0.0, 0.0)]
    [InlineData(20, double.NaN, double.NaN)]
    [InlineData(20, 0.0, 100.0)]
    public void A_blank_image_or_a_straight_edge_gives_no_ellipse(int size, double left, double right)
    {
        EllipseImage image = new(size, size, [.. Enumerable.Range(0, size * size).Select(i => i % size < 9 ? left : right)]);
        Assert.False(DirectPointFit.Fit(image, image.Bounds, default).IsValid);
        Assert.False(DirectGradientFit.Fit(image, image.Bounds, default).IsValid);
    }

    private static void AssertNear(Ellipse truth, Outline fit, double tolerance) => Assert.All(
        Enumerable.Range(0, 4), i => Assert.Equal(Comparison.Parameter(truth, i), Comparison.Parameter(fit.ToEllipse(), i), tolerance));
}
