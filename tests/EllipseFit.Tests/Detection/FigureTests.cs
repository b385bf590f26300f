using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Detection;

/// <summary>Parts that come close to being discs.</summary>
public class FigureTests
{
    [Theory]
    [InlineData(3, 10)]
    [InlineData(4, 9)]
    [InlineData(6, 7)]
    [InlineData(6, 14)]
    public void A_small_or_noisy_polygon_is_never_usable(int sides, double radius) => Assert.All(Enumerable.Range(0, 6), seed =>
    {
        EllipseImage image = Part(4.4 * radius, seed).Draw(Workpiece.Polygon(sides, radius));
        Assert.All([false, true], isRobust => Assert.False(EllipseFitter.Fit(image, new() { Robust = isRobust }).IsUsable));
    });

    [Fact]
    public void A_robust_fit_cannot_leave_out_the_corners_of_a_noisy_hexagon() => Assert.All(Enumerable.Range(0, 20), trial =>
        Assert.False(EllipseFitter.Fit(Part(61.6, 2 + 3 * trial).Draw(Workpiece.Polygon(6, 14)), new() { Robust = true }).IsUsable));

    [Theory]
    [InlineData(12)]
    [InlineData(25)]
    public void A_disc_with_a_large_bite_is_usable_only_if_the_fit_is_robust(double radius) => Assert.All(Enumerable.Range(0, 6), seed =>
    {
        EllipseImage image = Part(2.4 * radius, seed).Draw(seed < 3
            ? Workpiece.Burred(radius, -(0.4 + 0.1 * seed) * radius)
            : (x, y) => Math.Max(double.Hypot(x, y) - radius, 0.5 * x - 0.866 * Math.Abs(y)));
        Assert.All([EllipseFitter.Fit(image), .. EllipseFinder.Find(image)], fit => Assert.False(fit.IsUsable, Expect.Describe(fit)));
        FitResult robust = EllipseFitter.Fit(image, new() { Robust = true });
        Assert.True(robust.IsUsable && Math.Abs(robust.Diameter - 2 * radius) < 0.3, Expect.Describe(robust));
    });

    private static Workpiece Part(double size, int seed) => new((int)size + 16, 0.4 + 0.4 * (seed % 3), seed % 3 == 2 ? 0.06 : 0.01, seed);
}
