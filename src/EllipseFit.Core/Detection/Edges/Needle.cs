using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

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
        Span<double> squares = stackalloc double[Cuts];
        double gap = 1.9 * half / (Cuts - 1);
        SquareLight(raster, x, y, cos, sin, gap, squares);
        (double middle, double peak, double length, double misfit) = FitParabola(squares);
        (middle, length) = (middle * gap, length * gap);
        if (!(half > LeastFollowed * length && misfit < LargestMisfit * peak))
        {
            return null;
        }

        double width = Math.Sqrt(peak) / (sign * (At(middle, 0) - Ground(middle)));
        Outline outline = Outline.From(new Ellipse(x + middle * cos, y + middle * sin, length, width / 2, double.RadiansToDegrees(angle)));
        EdgeReading reading = new(outline, At(middle, 0), Ground(middle), Math.Sqrt(raster.Variance + 0.5), raster.Variance) { Support = 1, Noise = pyramid.NoiseAt(x, y) * raster.NoiseGain };
        return outline.IsValid && width < HalfWidth * raster.Bin ? new(reading, sign, pyramid.Scale) : null;
    }

    /// <summary>The square of the light per length above the ground on both sides, at even cuts about a point of a line.</summary>
    [MethodImpl(Lanes.Hot)]
    private static unsafe void SquareLight(in Raster raster, double x, double y, double cos, double sin, double gap, Span<double> squares)
    {
        const int Count = 2 * HalfWidth + 1;
        Floats* values = stackalloc Floats[Count];
        (Floats stepX, Floats stepY) = (Lanes.All(-raster.Bin * sin), Lanes.All(raster.Bin * cos));
        for (int first = 0; first < Cuts; first += Lanes.Width)
        {
            Floats along = (Lanes.Index + new Floats(first - (Cuts - 1) / 2f)) * (float)gap, light = default;
            raster.SampleAlong(Lanes.All(x) + along * (float)cos - stepX * HalfWidth, Lanes.All(y) + along * (float)sin - stepY * HalfWidth, stepX, stepY, raster.Bin, values, Count);
            for (int k = 0; k < Count; k++)
            {
                light += values[k] - (values[0] + values[Count - 1]) * 0.5f;
            }

            for (int lane = 0; lane < Math.Min(Lanes.Width, Cuts - first); lane++)
            {
                squares[first + lane] = (double)light[lane] * light[lane];
            }
        }
    }

    /// <summary>Its peak's place from the middle value, its height, how far from there it comes to 0, and its RMS misfit.</summary>
    private static (double Middle, double Peak, double Reach, double Misfit) FitParabola(ReadOnlySpan<double> values)
    {
        // Over even places about 0, the terms 1, s and s² less its mean are orthogonal.
        const double MeanSquare = (Cuts * Cuts - 1) / 12.0, SquareVariance = MeanSquare * (Cuts * Cuts - 4) / 15;
        double mean = 0, slope = 0, bend = 0, power = 0;
        for (int i = 0; i < Cuts; i++)
        {
            (double s, double share) = (i - (Cuts - 1) / 2.0, values[i] / Cuts);
            (mean, slope, bend, power) = (mean + share, slope + share * s / MeanSquare, bend + share * (s * s - MeanSquare) / SquareVariance, power + share * values[i]);
        }

        double middle = -slope / (2 * bend), peak = mean + slope * middle + bend * (middle * middle - MeanSquare);
        return (middle, peak, Math.Sqrt(-peak / bend), Math.Sqrt(Math.Max(power - mean * mean - slope * slope * MeanSquare - bend * bend * SquareVariance, 0)));
    }
}
