using EllipseFit.Geometry;

namespace EllipseFit.Detection.Search;

/// <summary>Traces every seed of a frame, and settles which blobs stand where several claim the same pixels.</summary>
internal static class BlobSearch
{
    public static List<Blob> Run(Pyramid pyramid, List<Seed> seeds, CancellationToken cancellation)
    {
        BlobTracer tracer = new(pyramid);
        List<Blob> blobs = [];
        OutlineIndex index = new(pyramid.Area);
        List<int> near = [];
        foreach (Seed seed in seeds)
        {
            cancellation.ThrowIfCancellationRequested();
            bool isExplained = false;
            foreach (int item in index.Near(Outline.Circle(seed.X, seed.Y, seed.Radius).Bounds(seed.Radius), near))
            {
                isExplained |= Explains(blobs[item], seed);
            }

            if (!isExplained && tracer.From(seed, isStrict: true) is Blob blob)
            {
                blobs.Add(blob);
                index.Add(blob.Outline.Bounds(1));
            }
        }

        return blobs.Count < 2 ? blobs : Settle(blobs, pyramid.Area, near);
    }

    /// <summary>Whether two blobs are readings of one thing.</summary>
    public static bool AreSame(Blob first, Blob second)
    {
        double covered = 0;
        return ReferenceEquals(first, second) || Conflict(first, second, ref covered);
    }

    /// <summary>Whether a seed is only a clean blob seen again, or the echo that the filter leaves beside its edge.</summary>
    private static bool Explains(Blob blob, Seed seed)
    {
        if (!blob.IsClean || seed.Strength > 0.7 * blob.Edge.Contrast)
        {
            return false;
        }

        double distance = PointFit.Distance(blob.Outline, seed.X, seed.Y);
        double reach = seed.Radius + blob.Edge.Width;
        return seed.Sign == blob.Sign
            ? distance < 0 && distance > -1.5 * reach && seed.Radius < 2.2 * blob.Outline.SemiMajorAxis
            : distance > 0 && distance < 0.9 * reach && seed.Strength < 0.22 * blob.Edge.Contrast;
    }

    private static List<Blob> Settle(List<Blob> blobs, PixelRegion area, List<int> near)
    {
        List<Blob> kept = [];
        OutlineIndex index = new(area);
        foreach (Blob blob in blobs.OrderByDescending(Rank))
        {
            bool isFree = true;
            double covered = 0;
            foreach (int item in index.Near(blob.Outline.Bounds(2), near))
            {
                isFree &= !Conflict(kept[item], blob, ref covered);
            }

            if (isFree && covered < 0.55)
            {
                kept.Add(blob);
                index.Add(blob.Outline.Bounds(1));
            }
        }

        return kept;
    }

    /// <summary>A well-supported edge comes first; among equals, the stronger and larger.</summary>
    private static double Rank(Blob blob) => BlobTracer.Merit(blob.Edge) + 0.15 * Math.Log(blob.Edge.Contrast) + 0.1 * Math.Log(blob.Outline.Radius);

    /// <param name="covered">Gathers how much of the blob others of its polarity take, and how much of its rim those of the opposite.</param>
    private static bool Conflict(Blob kept, Blob blob, ref double covered)
    {
        (Blob small, Blob large) = kept.Outline.Area < blob.Outline.Area ? (kept, blob) : (blob, kept);
        bool isNested = PointFit.Distance(large.Outline, small.Outline.X, small.Outline.Y) < -small.Outline.SemiMajorAxis - large.Edge.Width;
        if (isNested && large.IsClean && large.Edge.Width < 0.2 * large.Outline.SemiMinorAxis && small.IsClean && small.Edge.Contrast > 0.25 * large.Edge.Contrast)
        {
            return false;
        }

        if (kept.Sign != blob.Sign)
        {
            // The gap between several things is no thing itself.
            covered += isNested ? 0 : kept.Outline.Grow(1 + kept.Edge.Width).ShareOf(blob.Outline, 1);
            return isNested ? blob == small && !blob.IsClean : large.Outline.ShareOf(small.Outline, 0.7) > 0.5;
        }

        covered += kept.Outline.ShareOf(blob.Outline, 0.7);
        return large.Outline.ShareOf(small.Outline, 0.7) > 0.55;
    }
}
