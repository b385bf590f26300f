using EllipseFit.Geometry;
using MathNet.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>An ellipse too thin to have an edge on each side: a straight line whose light per length falls as √(1 − s²) to both tips.</summary>
internal static class Needle
{
    // In the level's pixels: blobs find a shorter one, and a wider one has two edges.
    private const int LeastLength = 30, HalfWidth = 7;

    // In the level's pixels: how far a straight line's points stray.
    private const double LargestBulge = 1.5;

    // Of its length: how much of it the line must follow. A bar of even width seems to go on for ever.
    private const double LeastFollowed = 0.7;

    // The RMS misfit of the squared light, as a share of its peak.
    private const double LargestMisfit = 0.08;

    private const int Cuts = 24;

    public static Blob? Along(ReadOnlySpan<EdgePoint> chain, Pyramid pyramid, Raster raster)
    {
        if (chain.Length < LeastLength || Arc.Bulge(chain).Distance > LargestBulge)
        {
            return null;
        }

        (EdgePoint first, EdgePoint last, int sign) = (chain[chain.Length / 8], chain[^(1 + chain.Length / 8)], chain[0].Ridge);
        (double x, double y) = raster.ToFrame((first.X + last.X) / 2, (first.Y + last.Y) / 2);
        double angle = Math.Atan2(last.Y - first.Y, last.X - first.X), half = raster.Bin * double.Hypot(chain[^1].X - chain[0].X, chain[^1].Y - chain[0].Y) / 2;
        (double sin, double cos) = Math.SinCos(angle);
        double At(double along, int across) => raster.Sample(x + along * cos - across * raster.Bin * sin, y + along * sin + across * raster.Bin * cos);
        double Ground(double along) => (At(along, -HalfWidth) + At(along, HalfWidth)) / 2;
        double Light(double along) => sign * raster.Bin * Enumerable.Range(-HalfWidth, 2 * HalfWidth + 1).Sum(across => At(along, across) - Ground(along));

        double[] places = Generate.LinearSpaced(Cuts, -0.95 * half, 0.95 * half), squares = Array.ConvertAll(places, along => Math.Pow(Light(along), 2));
        double[] parabola = Fit.Polynomial(places, squares, 2);
        double middle = -parabola[1] / (2 * parabola[2]), peak = Polynomial.Evaluate(middle, parabola), length = Math.Sqrt(-peak / parabola[2]);
        double misfit = Math.Sqrt(places.Zip(squares, (along, square) => Math.Pow(square - Polynomial.Evaluate(along, parabola), 2)).Average());
        if (!(half > LeastFollowed * length && misfit < LargestMisfit * peak))
        {
            return null;
        }

        double width = Math.Sqrt(peak) / (sign * (At(middle, 0) - Ground(middle)));
        Outline outline = Outline.From(new Ellipse(x + middle * cos, y + middle * sin, length, width / 2, double.RadiansToDegrees(angle)));
        EdgeReading reading = new(outline, At(middle, 0), Ground(middle), Math.Sqrt(raster.Variance + 0.5), raster.Variance) { Support = 1, Noise = pyramid.NoiseAt(x, y) * raster.NoiseGain };
        return outline.IsValid && width < HalfWidth * raster.Bin ? new(reading, sign, pyramid.Scale) : null;
    }
}
