using EllipseFit.Geometry;
using EllipseFit.Sensing;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Detection;

internal static class Pictures
{
    /// <summary>Ellipses on a background of 100 photons, with a blur of 0.8 px.</summary>
    public static double[] Light(int width, int height, params (Ellipse Ellipse, double Contrast)[] ellipses) => Scenes.Light(width, height, 100, 0.8, ellipses);

    public static EllipseImage Of(int width, int height, Func<int, int, double> value) =>
        new(width, height, [.. Enumerable.Range(0, width * height).Select(i => value(i % width, i / width))]);

    public static EllipseImage Map(this EllipseImage image, Func<int, int, double, double> change) =>
        Of(image.Width, image.Height, (x, y) => change(x, y, image.At(x, y)));

    public static double At(this EllipseImage image, int x, int y) => image.Pixels[y * image.Width + x];
}
