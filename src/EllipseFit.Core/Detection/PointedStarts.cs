using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;

namespace EllipseFit.Detection;

/// <summary>Starts for the ellipse that a user's rough one points to, the likeliest first.</summary>
internal static class PointedStarts
{
    public static IEnumerable<Blob> Of(Pyramid pyramid, Outline initial, List<Blob> blobs, FitSetup setup)
    {
        BlobTracer tracer = new(pyramid);
        List<Blob> candidates = [.. blobs];
        foreach (int sign in setup.Sign == 0 ? [1, -1] : new[] { setup.Sign })
        {
            if (tracer.From(initial, sign, initial.Radius / 12) is { Edge.Support: > 0.5 } traced && traced.Edge.Contrast > 4 * traced.Edge.Noise)
            {
                candidates.Add(traced);
            }
        }

        double Match(Blob blob) => (blob.Outline.ShareOf(initial, 0.7) + initial.ShareOf(blob.Outline, 0.7))
            * Math.Sqrt(Math.Min(blob.Outline.Radius / initial.Radius, initial.Radius / blob.Outline.Radius));

        if (candidates.Where(blob => Match(blob) > 0.15).MaxBy(blob => Match(blob) * BlobTracer.Merit(blob.Edge) * Math.Sqrt(blob.Edge.Contrast)) is Blob best)
        {
            yield return best;
        }

        if (AsGiven(pyramid, initial, setup.Sign) is Blob given)
        {
            yield return given;
        }
    }

    /// <summary>The user's own outline, with the levels on either side of it.</summary>
    private static Blob? AsGiven(Pyramid pyramid, Outline initial, int wantedSign)
    {
        const int Rays = 24;
        Raster raster = pyramid.For(initial.SemiMinorAxis / 4);
        Span<float> inner = stackalloc float[Rays], outer = stackalloc float[Rays];
        for (int i = 0; i < Rays; i++)
        {
            (double sin, double cos) = Math.SinCos(2 * Math.PI * i / Rays);
            (double x, double y) = initial.Resize(0.4).PointAt(cos, sin);
            raster.Sample(x, y, 0, 0, inner.Slice(i, 1));
            (x, y) = initial.Grow(2 + 0.5 * initial.Radius).PointAt(cos, sin);
            raster.Sample(x, y, 0, 0, outer.Slice(i, 1));
        }

        (float inside, float outside) = (Quantiles.Of(inner, 0.5), Quantiles.Of(outer, 0.5));
        int sign = Math.Sign(inside - outside);
        return sign == 0 || sign == -wantedSign
            ? null
            : new Blob(new EdgeReading(initial, inside, outside, 0.5 + 0.15 * initial.SemiMinorAxis, 0, 0, 0, 0, 1, 0), sign, pyramid.Scale);
    }
}
