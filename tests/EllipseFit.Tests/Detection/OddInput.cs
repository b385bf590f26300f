using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Optics;
using EllipseFit.Sensing;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Detection;

/// <summary>An image of one ellipse, spoilt in some way, with options that may not suit it.</summary>
internal sealed record OddInput(EllipseImage Image, FitOptions Options, Ellipse Truth, string Damage)
{
    private static readonly string[] Damages = ["none", "none", "none", "scattered", "block", "outlier", "constant", "tiny", "huge", "two-valued"];
    private static readonly double[] Holes = [double.NaN, double.PositiveInfinity, double.NegativeInfinity];

    private static readonly Camera[] Cameras =
    [
        new() { Gain = 1, Offset = 0, ReadNoise = 0 }, new() { Gain = 1000, Offset = 0, ReadNoise = 0 }, new() { Gain = 0.001, Offset = 0, ReadNoise = 0.5 },
        new() { Gain = 1, Offset = 5000, ReadNoise = 2 }, new() { Gain = 0.5, Offset = -50, ReadNoise = 0.3, Step = 16 }, new() { Gain = 1, Offset = 0, ReadNoise = 300 },
        new() { Gain = 1, Offset = 0, ReadNoise = 0, Saturation = 15 }, new() { Gain = 50 }, new() { Saturation = 255 }, new() { Step = 64 }, new() { Gamma = "sRGB" },
    ];

    public static OddInput Draw(int seed, int width, int height)
    {
        Random random = RandomSource.For(seed, 1000L * width + height);
        double Between(double low, double high) => low + (high - low) * random.NextDouble();
        bool Chance(double share) => random.NextDouble() < share;
        T Pick<T>(params T[] items) => items[random.Next(items.Length)];

        double major = 1 + Between(0.1, 0.4) * Math.Min(width, height), blur = Between(0.4, 1.2), share = Between(0.02, 0.6), hole = Pick(Holes);
        Ellipse truth = new(Between(0.3, 0.7) * width, Between(0.3, 0.7) * height, major, major * Between(0.5, 1), Between(-90, 90));
        (double foreground, double background) = Pick((400.0, 50.0), (50, 400), (30, 0));
        EllipseImage image = Scenes.Expose(width, Scenes.Light(width, height, background, blur, [(truth, foreground - background)]), seed);
        PixelRegion block = new(random.Next(width), random.Next(height), 1 + random.Next(width), 1 + random.Next(height));
        (string damage, double outlier) = (Pick(Damages), Pick(1e-30, 65535, 1e30, -1e30));
        image = image.Map((x, y, grey) => damage switch
        {
            "scattered" when Chance(share) => Pick(Holes),
            "block" when block.Contains(x, y) => hole,
            "outlier" or "constant" when (x, y) == (block.X, block.Y) => outlier,
            "constant" => background,
            "tiny" => grey * 1e-30,
            "huge" => grey * 1e30,
            "two-valued" => grey > (foreground + background) / 2 ? 255 : 0,
            _ => grey,
        });

        FitOptions options = new()
        {
            Shape = Shape.Parse(Pick("Ellipse", "Ellipse", "Circle")),
            Interior = Interior.Parse(Pick("Flat", "Flat", "Dome")),
            Robust = Chance(0.3),
            Polarity = Chance(0.2) ? Pick(Polarity.Bright, Polarity.Dark) : Polarity.Auto,
            Foreground = Chance(0.2) ? Pick(foreground, foreground, 1e6) : null,
            Background = Chance(0.2) ? Pick(background, background, -1000) : null,
            Blur = Chance(0.2) ? Pick(blur, blur, 0, 30) : null,
            Camera = Chance(0.25) ? Pick(Cameras) : null,
            Region = Chance(0.15) ? Pick(block, block.Inflate(4), new(-3, -3, block.Width + 3, block.Height + 3)) : null,
            Mask = Chance(0.1) ? image.Map((x, y, _) => block.Contains(x, y) || Chance(0.02) ? 1 : 0) : null,
            ExcludeMask = Chance(0.1) ? image.Map((_, _, _) => Chance(1 - share * share) ? 1 : 0) : null,
            InitialEllipse = !Chance(0.25) ? null : Pick(
                truth,
                truth with { SemiMajorAxis = 1e-3, SemiMinorAxis = 1e-3 },
                truth with { SemiMajorAxis = 1e5, SemiMinorAxis = Pick(0.01, 1e5) },
                truth with { SemiMajorAxis = width, SemiMinorAxis = height },
                truth with { CenterX = -0.5 }),
        };
        return new(image, options, truth, damage);
    }

    public override string ToString() => $"{Image.Width}×{Image.Height}, {Damage}, {Truth}, {Options}";
}
