using EllipseFit.Sensing;
using MathNet.Numerics.Distributions;

namespace EllipseFit.Tests.Support;

/// <summary>Frames with no object in them. The seed also sets the texture's scale.</summary>
internal static class Textures
{
    private const int Side = 192;

    public static string[] Kinds { get; } = ["noise", "smooth", "grass", "cloth", "wood"];

    public static EllipseImage Draw(string kind, int seed)
    {
        (Random random, int scale) = (new(seed), seed % 5);
        double[] light = kind switch
        {
            "noise" => Noise(random, 0, 0),
            "smooth" => Noise(random, 1 + 1.5 * scale, 1 + 1.5 * scale),
            "grass" => Blur(Grass(random, scale), 0.7, 0.7),
            "cloth" => Blur(Cloth(random, 6 + 3 * scale), 0.7, 0.7),
            _ => Wood(random, 9 + 4 * scale),
        };
        return new(Side, Side, Array.ConvertAll(Standardize(light), value => Math.Round(1000 + 140 * value + Normal.Sample(random, 0, 8))));
    }

    /// <summary>Tapering blades, each in front of those before it.</summary>
    private static double[] Grass(Random random, int scale)
    {
        double[] light = new double[Side * Side];
        for (int blade = 0; blade < 1500 / (1 + scale); blade++)
        {
            (double left, double top, double length) = (Side * random.NextDouble(), (Side + 40) * random.NextDouble() - 40, 15 + 40 * random.NextDouble());
            (double width, double level) = (0.5 + (0.5 + 0.7 * scale) * random.NextDouble(), 0.1 + random.NextDouble());
            (double sin, double cos) = Math.SinCos(Normal.Sample(random, Math.PI / 2, 0.4 + 0.2 * scale));
            for (int y = (int)Math.Max(top - length, 0); y < Math.Min(top + length, Side); y++)
            {
                for (int x = (int)Math.Max(left - length, 0); x < Math.Min(left + length, Side); x++)
                {
                    (double along, double across) = (((x - left) * cos + (y - top) * sin) / length, (y - top) * cos - (x - left) * sin);
                    double cover = along is > 0 and < 1 ? Math.Clamp(width * (1 - along * along / 2) + 0.5 - Math.Abs(across), 0, 1) : 0;
                    light[y * Side + x] = double.Lerp(light[y * Side + x], level, cover);
                }
            }
        }

        return light;
    }

    /// <summary>A plain weave of round threads that wander a little.</summary>
    private static double[] Cloth(Random random, double pitch)
    {
        (double[] shiftX, double[] shiftY, double[] warp, double[] weft) = (Noise(random, 12, 12), Noise(random, 12, 12), Noise(random, 0.6, 3), Noise(random, 3, 0.6));
        return [.. Enumerable.Range(0, Side * Side).Select(i =>
        {
            (double u, double v) = ((i % Side + shiftX[i]) / pitch, (i / Side + shiftY[i]) / pitch);
            (double first, double second) = (Math.Abs(Math.Sin(Math.PI * u)), Math.Abs(Math.Sin(Math.PI * v)));
            return (Math.Floor(u) + Math.Floor(v)) % 2 == 0 ? first * (0.6 + 0.4 * second) * (1 + 0.12 * warp[i]) : second * (0.6 + 0.4 * first) * (1 + 0.12 * weft[i]);
        })];
    }

    /// <summary>Growth rings cut at a slant, with pores along them.</summary>
    private static double[] Wood(Random random, double pitch)
    {
        (double[] shift, double[] pores) = (Noise(random, 15, 40), Noise(random, 0.8, 10));
        return [.. Enumerable.Range(0, Side * Side).Select(i => Math.Pow((Side + i % Side + 8 * shift[i]) / pitch % 1, 2) + 0.15 * pores[i])];
    }

    private static double[] Noise(Random random, double blurX, double blurY) => Standardize(Blur([.. Normal.Samples(random, 0, 1).Take(Side * Side)], blurX, blurY));

    private static double[] Standardize(double[] values)
    {
        double mean = values.Average(), spread = Math.Sqrt(values.Average(value => (value - mean) * (value - mean)));
        return Array.ConvertAll(values, value => (value - mean) / spread);
    }

    private static double[] Blur(double[] values, double blurX, double blurY) => blurX == 0 ? values : BlurAndTranspose(BlurAndTranspose(values, blurX), blurY);

    private static double[] BlurAndTranspose(double[] values, double blur)
    {
        double[] result = new double[values.Length];
        for (int k = -(int)(3 * blur + 1); k <= 3 * blur + 1; k++)
        {
            double weight = Normal.PDF(0, blur, k);
            for (int i = 0; i < result.Length; i++)
            {
                result[i % Side * Side + i / Side] += weight * values[i / Side * Side + (i + k + Side) % Side];
            }
        }

        return result;
    }
}
