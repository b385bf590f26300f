using System.Numerics;
using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Uncertainty;

namespace EllipseFit.Detection.Robust;

/// <summary>A robust fit of a texture can explain a polygon's corners away, so they are looked for in the edge's own points.</summary>
internal static class Corners
{
    // Of the variance of the edge's distance from the outline: lids and glints spread theirs over many waves, and a polygon has one.
    private const double LeastShare = 0.5;

    // Half the height of the wave of a square, a pentagon and a hexagon, as a share of the radius.
    private static readonly (int Periods, double Height)[] Polygons = [(4, 0.07), (5, 0.042), (6, 0.027)];

    private static readonly Check Polygon = ShapeChecks.Irregular with { Measure = "the height of a wave of four to six periods round the edge, in pixels", Advice = "It is a polygon. Its centre and area still describe it." };

    public static Estimate Judge(Pyramid pyramid, Solution fit)
    {
        (float[] xs, float[] ys, float[] seen) = Occlusion.Trace(pyramid, fit.Answer);
        int[] rays = [.. Enumerable.Range(0, seen.Length).Where(ray => seen[ray] > 0)];
        double[] offsets = Array.ConvertAll(rays, ray => fit.Answer.Outline.SignedDistance(xs[ray], ys[ray]));
        if (!fit.Estimate.IsUsable || rays.Length < 0.8 * seen.Length)
        {
            return fit.Estimate;
        }

        double mean = offsets.Average(), variance = offsets.Average(offset => (offset - mean) * (offset - mean));
        double HeightOf(int periods) =>
            2 * rays.Zip(offsets, (ray, offset) => Complex.FromPolarCoordinates(offset - mean, Math.Tau * periods * ray / seen.Length)).Aggregate(Complex.Add).Magnitude / rays.Length;
        variance -= (Math.Pow(HeightOf(1), 2) + Math.Pow(HeightOf(2), 2)) / 2;
        return fit.Estimate.FailEach(Polygons.Select(polygon => (Polygon,
            HeightOf(polygon.Periods) is var height && height * height / 2 > LeastShare * variance ? Check.Above(height, polygon.Height * fit.Answer.Outline.Radius) : null)));
    }
}
