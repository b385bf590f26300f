using EllipseFit.Geometry;
using EllipseFit.Sensing;
using EllipseFit.Tests.Support;
using MathNet.Numerics.Distributions;

namespace EllipseFit.Tests.Detection;

internal static class Pictures
{
    /// <summary>Ellipses on a background of 100 photons, with a blur of 0.8 px.</summary>
    public static double[] Light(int width, int height, params (Ellipse Ellipse, double Contrast)[] ellipses) => Scenes.Light(width, height, 100, 0.8, ellipses);

    public static EllipseImage Of(int width, int height, Func<int, int, double> value) =>
        new(width, height, [.. Enumerable.Range(0, width * height).Select(i => value(i % width, i / width))]);

    public static EllipseImage Map(this EllipseImage image, Func<int, int, double, double> change) =>
        Of(image.Width, image.Height, (x, y) => change(x, y, image.At(x, y)));

    /// <summary>A square image, noise and all, under a Gaussian blur that wraps round its border.</summary>
    public static EllipseImage Smooth(this EllipseImage square, double blur)
    {
        EllipseImage BlurAndTranspose(EllipseImage image) =>
            image.Map((x, y, _) => Enumerable.Range(-12, 25).Sum(k => Normal.PDF(0, blur, k) * image.At((y + k + image.Width) % image.Width, x)));
        return BlurAndTranspose(BlurAndTranspose(square));
    }

    public static double At(this EllipseImage image, int x, int y) => image.Values[y * image.Width + x];
}
