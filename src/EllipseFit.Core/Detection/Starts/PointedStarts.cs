using System.Runtime.InteropServices;
using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection;

/// <summary>Starts for the ellipse that a user's rough one points to, the likeliest first.</summary>
internal static class PointedStarts
{
    // As a share of its radius: a start this near an outline lies on it.
    private const double OnIt = 0.3;

    // The match of two outlines that share about three quarters of their areas.
    private const double MostlySame = 1.4;

    public static IEnumerable<Blob> Of(Pyramid pyramid, Outline initial, List<Blob> blobs, FitSetup setup)
    {
        // A start on a clear edge means that edge, however much stronger the next one is.
        if (blobs.Where(blob => blob.IsClean || blob.Contour is not null).MinBy(blob => blob.Outline.DistanceTo(initial)) is Blob nearest && nearest.Outline.DistanceTo(initial) < OnIt * initial.Radius)
        {
            yield return nearest;
            yield break;
        }

        BlobTracer tracer = new(pyramid);
        List<Blob> candidates = [.. blobs];
        foreach (int sign in setup.Sign == 0 ? [1, -1] : new[] { setup.Sign })
        {
            if (tracer.Trace(initial, sign, initial.Radius / 12) is { Edge.Support: > 0.5 } traced && traced.Edge.Contrast > 4 * traced.Edge.Noise)
            {
                candidates.Add(traced);
            }
        }

        if (candidates.Where(blob => Match(initial, blob.Outline) > 0.15).MaxBy(blob => Match(initial, blob.Outline) * blob.Merit * Math.Sqrt(blob.Edge.Contrast)) is Blob best)
        {
            // Rays follow a lid as readily as what it covers, which an exact arc does not.
            yield return blobs.Find(blob => best.Contour is null && blob is { Contour.IsExact: true } && blob.Sign == best.Sign && Match(best.Outline, blob.Outline) > MostlySame) ?? best;
        }

        if (AsGiven(pyramid, initial, setup.Sign) is Blob given)
        {
            yield return given;
        }
    }

    /// <summary>From 2 for the same outline down to 0 for one that is elsewhere.</summary>
    public static double Match(Outline initial, Outline other) =>
        (other.ShareOf(initial, 0.7) + initial.ShareOf(other, 0.7)) * Math.Sqrt(Math.Min(other.Radius / initial.Radius, initial.Radius / other.Radius));

    /// <summary>The user's own outline, with the levels on either side of it.</summary>
    private static Blob? AsGiven(Pyramid pyramid, Outline initial, int wantedSign)
    {
        const int Rays = 32;
        Raster raster = pyramid.For(initial.SemiMinorAxis / 4);
        float MedianOn(Outline ring)
        {
            Span<Floats> values = stackalloc Floats[Rays / Lanes.Width];
            for (int i = 0; i < Rays; i++)
            {
                (double x, double y) = ring.PointAt(Math.Cos(2 * Math.PI * i / Rays), Math.Sin(2 * Math.PI * i / Rays));
                MemoryMarshal.Cast<Floats, float>(values)[i] = raster.Sample(x, y);
            }

            return Quantiles.Of(values, Rays, 0.5);
        }

        (float inside, float outside) = (MedianOn(initial.Resize(0.4)), MedianOn(initial.Grow(2 + 0.5 * initial.Radius)));
        int sign = Math.Sign(inside - outside);
        return sign == 0 || sign == -wantedSign
            ? null
            : new Blob(new EdgeReading(initial, inside, outside, 0.5 + 0.15 * initial.SemiMinorAxis, 0), sign, pyramid.Scale);
    }
}
