using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Sensing;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Reading;

/// <summary>One blurred disc, to be stored in many ways and measured the same.</summary>
internal static class Disc
{
    public const int Side = 48;
    public const double Radius = 12.3;

    private static readonly double[] Coverage = Scenes.Light(Side, Side, 0, 1, [(new Ellipse(23.3, 24.4, Radius, Radius, 0), 1.0)]);

    /// <summary>With noise of about one grey value.</summary>
    public static double[] Values(double background, double foreground, int seed = 1)
    {
        Random random = new(seed);
        return Array.ConvertAll(Coverage, share => background + share * (foreground - background) + 2 * (random.NextDouble() + random.NextDouble() + random.NextDouble() - 1.5));
    }

    public static byte[] Bytes(double background, double foreground, int seed = 1) =>
        Array.ConvertAll(Values(background, foreground, seed), value => (byte)Math.Clamp(Math.Round(value), 0, byte.MaxValue));

    public static void AssertMeasured(EllipseImage image)
    {
        const double tolerance = 0.05;
        FitResult fit = EllipseFitter.Fit(image, new() { Camera = new() { Gamma = 1 } });
        Assert.True(fit.IsUsable, $"{fit.Flags}");
        Assert.Equal(Radius, Math.Sqrt(fit.SemiMajorAxis * fit.SemiMinorAxis), tolerance);
        Assert.InRange(fit.SemiMajorAxisError, 0, tolerance);
    }
}
