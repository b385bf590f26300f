using EllipseFit.Sensing;
using MathNet.Numerics.Distributions;

namespace EllipseFit.Tests.Support;

/// <summary>Backlit parts of any shape, drawn on a fine grid and blurred there, so that they share nothing with the model.</summary>
/// <param name="Noise">As a share of the contrast.</param>
internal sealed record Workpiece(int Side, double Blur = 0.8, double Noise = 0.01, int Seed = 0)
{
    private const int Fine = 3;

    /// <summary>The light's change across the frame, as a share of it.</summary>
    public double Shading { get; init; }

    /// <summary>A disc whose radius depends on the angle.</summary>
    public static Func<double, double, double> Polar(Func<double, double> radius) => (x, y) => double.Hypot(x, y) - radius(Math.Atan2(y, x));

    /// <summary>A disc with a round burr on its rim, or for a negative height a round chip.</summary>
    public static Func<double, double, double> Burred(double radius, double height) => height > 0
        ? (x, y) => Math.Min(double.Hypot(x, y) - radius, double.Hypot(x - radius, y) - height)
        : (x, y) => Math.Max(double.Hypot(x, y) - radius, -height - double.Hypot(x - radius, y));

    /// <summary>The corner of a plate, rounded about the origin through an angle in degrees.</summary>
    public static Func<double, double, double> Fillet(double radius, double turn) => (x, y) =>
        Math.Abs(Math.Atan2(y, x)) - double.DegreesToRadians(turn / 2) is var past ? double.Hypot(x, y) * Math.Cos(Math.Max(past, 0)) - radius : 0;

    /// <summary>A regular polygon, by the radius of the circle inside it.</summary>
    public static Func<double, double, double> Polygon(int sides, double radius) => (x, y) =>
        double.Hypot(x, y) * Math.Cos(Math.IEEERemainder(Math.Atan2(y, x), Math.Tau / sides)) - radius;

    /// <summary>Where the part's origin lies: near the middle, and off the pixel grid.</summary>
    public (double X, double Y) Center => (Side / 2.0 + Seed * 0.377 % 1, Side / 2.0 + Seed * 0.613 % 1);

    /// <param name="distance">From the part's edge, negative inside. The part is turned by an angle that follows from the seed.</param>
    public EllipseImage Draw(Func<double, double, double> distance)
    {
        (double sin, double cos) = Math.SinCos(Seed * 2.39996);
        double[] kernel = Kernel();
        int margin = kernel.Length / 2 - Fine / 2, fine = Side * Fine + 2 * margin;
        double[] cover = new double[fine * fine], rows = new double[fine * Side], pixels = new double[Side * Side];
        for (int i = 0; i < cover.Length; i++)
        {
            (double x, double y) = ((i % fine - margin + 0.5) / Fine - 0.5 - Center.X, (i / fine - margin + 0.5) / Fine - 0.5 - Center.Y);
            cover[i] = Math.Clamp(0.5 - Fine * distance(x * cos + y * sin, y * cos - x * sin), 0, 1);
        }

        for (int i = 0; i < rows.Length; i++)
        {
            for (int k = 0; k < kernel.Length; k++)
            {
                rows[i] += kernel[k] * cover[i / Side * fine + i % Side * Fine + k];
            }
        }

        Random random = new(Seed);
        for (int i = 0; i < pixels.Length; i++)
        {
            double dark = 0;
            for (int k = 0; k < kernel.Length; k++)
            {
                dark += kernel[k] * rows[(i / Side * Fine + k) * Side + i % Side];
            }

            pixels[i] = (1200 - 1000 * dark) * (1 + Shading * ((double)(i % Side) / Side - 0.5)) + Normal.Sample(random, 0, 1000 * Noise);
        }

        return new(Side, Side, pixels);
    }

    /// <summary>A Gaussian over one pixel, on the fine grid.</summary>
    private double[] Kernel()
    {
        int half = (int)Math.Ceiling((4 * Blur + 0.5) * Fine);
        double[] kernel = [.. Enumerable.Range(-half, 2 * half + 1).Select(k => Normal.CDF(0, Blur, (double)k / Fine + 0.5) - Normal.CDF(0, Blur, (double)k / Fine - 0.5))];
        double sum = kernel.Sum();
        return Array.ConvertAll(kernel, weight => weight / sum);
    }
}
