using EllipseFit.Geometry;
using EllipseFit.Optics;
using EllipseFit.Sensing;
using MathNet.Numerics.Distributions;

namespace EllipseFit.Tests.Support;

/// <summary>Simulated scenes that tests and benchmarks share.</summary>
internal static class Scenes
{
    /// <summary>Kinds of image that other fitters get wrong.</summary>
    public static IReadOnlyDictionary<string, Scene> Awkward { get; } = new Dictionary<string, Scene>
    {
        ["plain"] = Of(32, 32, new(15.3, 16.6, 8, 4, -55), 1.2, 200, 20),
        ["dark"] = Of(40, 28, new(20.4, 13.7, 9, 6, 30), 0.8, 30, 400),
        ["circle"] = Of(32, 32, new(15.7, 15.2, 7, 7, 0), 1, 300, 30),
        ["tiny, far from the origin"] = Of(400, 40, new(371.6, 20.3, 2.5, 1.8, 70), 0.6, 900, 40),
        ["thin"] = Of(40, 40, new(19.7, 20.2, 14, 1.2, 25), 0.6, 900, 30),
        ["cut by the border"] = Of(40, 40, new(32.8, 19.3, 14, 11, 60), 0.9, 300, 30),
        ["large"] = Of(260, 220, new(128.2, 110.6, 95, 70, -15), 1.5, 120, 40),
        ["faint"] = Of(48, 48, new(23.6, 24.1, 12, 8, 80), 1, 112, 100),
        ["saturated"] = Of(32, 32, new(15.8, 16.2, 9, 6, 8), 1, 400, 20) with { Camera = new() { Saturation = 255 } },
        ["sharp"] = Of(32, 32, new(16.2, 15.3, 10, 5, 28), 0.15, 250, 25),
        ["black ground"] = Of(32, 32, new(15.3, 16.6, 8, 5, 20), 1, 60, 0),
    };

    /// <summary>An sCMOS camera looking at 20 photoelectrons on a background of 2.</summary>
    public static Scene DimScientific { get; } = Of(32, 32, new(15.3, 16.1, 8, 5, 30), 1, 100 + 20 / 0.46, 100 + 2 / 0.46) with
    {
        Camera = new() { Gain = 0.46, Offset = 100, ReadNoise = 1.6 },
    };

    public static Scene Of(int width, int height, Ellipse ellipse, double blur, double foreground, double background) =>
        new() { Width = width, Height = height, Ellipse = ellipse, Blur = blur, Foreground = foreground, Background = background };

    /// <summary>A row of the paper's conditions.</summary>
    public static Scene Of(CsvRow condition)
    {
        UnitBox box = new((int)condition["Size"], (int)condition["Size"]);
        Ellipse ellipse = box.ToPixels(new(condition["H"], condition["K"], condition["A"], condition["B"], condition["Tau"] * 180 / Math.PI));
        return Of(box.Width, box.Height, ellipse, condition["Sigma"] * box.Side, condition["C"], 0) with { BinHalfWidth = (int)condition["BinHalfWidth"] };
    }

    /// <summary>The expected image of several ellipses, whose contrasts add to a background.</summary>
    public static double[] Light(int width, int height, double background, double blur, IEnumerable<(Ellipse Ellipse, double Contrast)> ellipses)
    {
        double[] light = new double[width * height];
        Array.Fill(light, background);
        foreach ((Ellipse ellipse, double contrast) in ellipses)
        {
            Outline outline = Outline.From(ellipse);
            PixelRegion near = outline.Bounds(6 * blur + 1).Intersect(new(0, 0, width, height));
            double[] cover = ReferenceKernel.Render(Figure.Of(outline, blur), near);
            for (int i = 0; i < cover.Length; i++)
            {
                light[(near.Y + i / near.Width) * width + near.X + i % near.Width] += contrast * cover[i];
            }
        }

        return light;
    }

    /// <summary>Photon counts, with nothing said about the camera.</summary>
    public static EllipseImage Expose(int width, double[] light, int seed)
    {
        Random random = RandomSource.For(seed, 0);
        return new(width, light.Length / width, Array.ConvertAll(light, mean => mean > 1e-9 ? Poisson.Sample(random, mean) : 0.0));
    }
}
