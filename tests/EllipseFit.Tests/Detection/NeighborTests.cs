using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;
using MathNet.Numerics.Distributions;

namespace EllipseFit.Tests.Detection;

/// <summary>Neither a neighbour, a glint nor a lid biases an ellipse.</summary>
public class NeighborTests
{
    private static readonly Ellipse Truth = new(24.3, 23.6, 12, 9, 0);

    [Theory]
    [InlineData(9, 400)]
    [InlineData(5, 400)]
    [InlineData(5, 200)]
    [InlineData(3, 300)]
    [InlineData(9, 100)]
    [InlineData(7, -80)]
    public void A_neighbour_one_pixel_away_moves_nothing(double radius, double contrast)
    {
        double[] light = Pictures.Light(68, 48, (Truth, 400), (new(Truth.CenterX + 13 + radius, Truth.CenterY, radius, radius, 0), contrast));
        AssertUnbiased(68, light, image => Expect.Nearest(Truth, EllipseFinder.Find(image)));
        AssertUnbiased(68, light, image => EllipseFitter.Fit(image));
    }

    [Theory]
    [InlineData(0.9)]
    [InlineData(1.1)]
    [InlineData(1.3)]
    public void A_neighbour_one_pixel_away_moves_nothing_from_any_side(double blur) => Assert.All(Enumerable.Range(0, 6), side =>
    {
        (double sin, double cos) = Math.SinCos(0.1 + 0.28 * side);
        (double x, double y) = Outline.From(Truth).PointAt(cos, sin);
        (double normalY, double normalX) = Math.SinCos(Math.Atan2(Truth.SemiMajorAxis * sin, Truth.SemiMinorAxis * cos));
        double[] light = Scenes.Light(68, 64, 300, blur, [(Truth, 3000), (new(x + 9 * normalX, y + 9 * normalY, 8, 8, 0), 3300)]);
        AssertUnbiased(68, light, image => Expect.Nearest(Truth, EllipseFinder.Find(image)), 0.02);
    });

    [Theory]
    [InlineData(400, 0.0)]
    [InlineData(400, 2.0)]
    [InlineData(-80, 1.0)]
    [InlineData(-80, 4.7)]
    public void A_glint_over_a_tenth_of_the_outline_moves_no_robust_fit(double contrast, double place)
    {
        // The outline is 66 px long.
        (double x, double y) = Outline.From(Truth).PointAt(Math.Cos(place), Math.Sin(place));
        double[] light = Pictures.Light(48, 48, (Truth, contrast), (new(x, y, 3.3, 3.3, 0), 800));
        FitOptions options = new() { Robust = true, Polarity = contrast > 0 ? Polarity.Bright : Polarity.Dark };
        AssertUnbiased(48, light, image => EllipseFitter.Fit(image, options));
        AssertUnbiased(48, light, image => Expect.Nearest(Truth, EllipseFinder.Find(image, options)));
    }

    [Theory]
    [InlineData(4)]
    [InlineData(9)]
    public void A_glint_far_brighter_than_a_bright_ellipse_does_not_hide_it(double brighter) => Assert.All(Enumerable.Range(0, 12), place =>
    {
        (double x, double y) = Outline.From(Truth).PointAt(Math.Cos(place), Math.Sin(place));
        EllipseImage image = Scenes.Expose(48, Pictures.Light(48, 48, (Truth, 400), (new(x, y, 3.3, 3.3, 0), 400 * brighter)), place);
        Expect.Measures(Truth, EllipseFitter.Fit(image, new() { Robust = true }));
        Expect.Measures(Truth, Expect.Nearest(Truth, EllipseFinder.Find(image, new() { Robust = true })));
    });

    [Theory]
    [InlineData(100)]
    [InlineData(300)]
    public void A_lid_over_one_side_moves_no_robust_fit(double lid) => Assert.All(Enumerable.Range(0, 12), turn =>
    {
        Ellipse truth = new(40.3, 39.6, 26, 19, 20);
        (double sin, double cos) = Math.SinCos(0.53 * turn);
        double edge = 0.7 * Outline.From(truth).Extent(cos, sin);
        double Covered(int pixel) => Normal.CDF(edge, 0.85, (pixel % 80 - truth.CenterX) * cos + (pixel / 80 - truth.CenterY) * sin);
        EllipseImage image = Scenes.Expose(80, [.. Pictures.Light(80, 80, (truth, 400)).Select((light, i) => double.Lerp(light, lid, Covered(i)))], turn);
        Expect.Measures(truth, EllipseFitter.Fit(image, new() { Robust = true }));
    });

    private static void AssertUnbiased(int width, double[] light, Func<EllipseImage, FitResult> measure, double limit = 0.05)
    {
        FitResult[] fits = [.. Enumerable.Range(0, 30).Select(seed => measure(Scenes.Expose(width, light, seed)))];
        Assert.All(fits, fit => Assert.True(fit.IsUsable, Expect.Describe(fit)));
        Expect.Close(new double[4], [.. Enumerable.Range(0, 4).Select(i => fits.Average(fit => Trials.Compare(fit, Truth)[i].Deviation))], limit, "Bias");
    }
}
