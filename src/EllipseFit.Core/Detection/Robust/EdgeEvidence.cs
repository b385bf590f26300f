using EllipseFit.Detection.Search;
using EllipseFit.Geometry;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Detection.Robust;

/// <summary>
/// How much each place around a rough outline looks like the first step away from its interior, from 0 to 1. It levels
/// off, so that a faint edge all round counts for more than a strong one, such as an eyelid's, along a part. Places are
/// given in the frame where the rough outline is the unit circle.
/// </summary>
internal sealed class EdgeEvidence
{
    public const int Rays = 64;

    private const int Samples = 56;
    private const double Nearest = 0.3, Step = 1.65 / Samples;

    // A step is measured over this many samples each way.
    private const int Half = 2;

    private static readonly (double Sin, double Cos)[] Directions = [.. Enumerable.Range(0, Rays).Select(ray => Math.SinCos(2 * Math.PI * ray / Rays))];

    private readonly double[][] evidence;

    /// <param name="sign">+1 where the inside is brighter.</param>
    public EdgeEvidence(Pyramid pyramid, Outline rough, int sign)
    {
        Raster raster = pyramid.For(1.2 * Step * rough.Radius);
        double[][] rises = [.. Enumerable.Range(0, Rays).Select(ray => Enumerable.Range(0, Samples).Select(k =>
        {
            (double x, double y) = PointOn(rough, ray, RadiusAt(k));
            return pyramid.Area.Contains(x, y) ? -sign * (double)raster.Sample(x, y) : double.NaN;
        }).ToArray())];

        double core = Median(rises.SelectMany(ray => ray[..8]));
        double grain = Math.Max(
            Math.Max(1.48 * Median(rises.SelectMany(ray => ray[..10].Select((value, k) => Math.Abs(ray[k + 2 * Half] - value)))), 1e-3),
            0.02 * (Median(rises.SelectMany(ray => ray[^20..])) - core));
        evidence = Array.ConvertAll(rises, ray => Enumerable.Range(0, Samples).Select(k =>
        {
            double rise = k < Half || k >= Samples - Half ? 0 : ray[k + Half] - ray[k - Half];
            return rise > 0 ? rise / (rise + 4 * grain + 0.5 * Math.Max(ray[k - Half] - core, 0)) : 0;
        }).ToArray());
    }

    public static (double X, double Y) PointOn(Outline outline, int ray, double radius) => outline.PointAt(radius * Directions[ray].Cos, radius * Directions[ray].Sin);

    /// <summary>The mean evidence along an outline; 0 unless it surrounds the origin.</summary>
    public double Along(Outline outline)
    {
        (double u, double v) = outline.ToUnitCircle(0, 0);
        double room = 1 - u * u - v * v, sum = 0;
        Outline centered = outline with { X = 0, Y = 0 };
        for (int ray = 0; room > 0 && ray < Rays; ray++)
        {
            (double du, double dv) = centered.ToUnitCircle(Directions[ray].Cos, Directions[ray].Sin);
            (double a, double b) = (du * du + dv * dv, u * du + v * dv);
            double at = Math.Clamp(((Math.Sqrt(b * b + a * room) - b) / a - Nearest) / Step, 0, Samples - 1.001);
            sum += evidence[ray][(int)at] + (at - (int)at) * (evidence[ray][(int)at + 1] - evidence[ray][(int)at]);
        }

        return sum / Rays;
    }

    /// <summary>The radius of one of a ray's peaks, the clearer ones far likelier.</summary>
    public double Draw(int ray, Random random)
    {
        (double total, int chosen, double[] along) = (0, Samples / 2, evidence[ray]);
        for (int k = 1; k < Samples - 1; k++)
        {
            if (along[k] > along[k - 1] && along[k] >= along[k + 1])
            {
                double weight = along[k] * along[k] * along[k];
                chosen = random.NextDouble() * (total += weight) < weight ? k : chosen;
            }
        }

        return RadiusAt(chosen);
    }

    private static double RadiusAt(int sample) => Nearest + sample * Step;

    private static double Median(IEnumerable<double> values) => values.Where(double.IsFinite).DefaultIfEmpty().Median();
}
