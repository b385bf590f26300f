using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>Traces every seed of a frame that the blobs found so far do not explain.</summary>
internal static class BlobSearch
{
    // Several threads probe so many seeds ahead, or more of a large frame's, a few of which the blobs of the others will explain.
    private const int LeastAhead = 256, MostAhead = 700, Lots = 64;

    /// <param name="sign">+1 or −1 for one polarity, 0 for both.</param>
    public static List<Blob> Run(Pyramid pyramid, List<Seed> seeds, int sign, Workers workers)
    {
        (BlobTracer tracer, List<Blob> blobs, OutlineIndex index) = (new(pyramid), [], new(pyramid.Area));
        bool IsExplained(Seed seed)
        {
            foreach (int item in index.Near(Outline.Circle(seed.X, seed.Y, seed.Radius).Bounds(seed.Radius)))
            {
                if (Explains(blobs[item], seed))
                {
                    return true;
                }
            }

            return false;
        }

        (EdgeReading First, EdgeReading Last)? Probe(Seed seed) => IsExplained(seed) ? null : tracer.Probe(seed);
        int ahead = Math.Clamp(seeds.Count / Lots, LeastAhead, MostAhead);
        (EdgeReading First, EdgeReading Last)?[] probed = new (EdgeReading, EdgeReading)?[workers.Threads > 1 ? ahead : 0];
        void ProbeFrom(int start) => workers.For(Math.Min(ahead, seeds.Count - start), i => probed[i] = Probe(seeds[start + i]));
        for (int i = 0; i < seeds.Count; i++)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            if (probed.Length > 0 && i % ahead == 0)
            {
                ProbeFrom(i);
            }

            if ((probed.Length == 0 ? Probe(seeds[i]) : probed[i % ahead] is { } early && !IsExplained(seeds[i]) ? early : null) is not (EdgeReading first, EdgeReading last))
            {
                continue;
            }

            int known = blobs.Count;
            tracer.Trace(seeds[i], first, last, blobs);
            if (blobs.Count == known + 1 && blobs[known] is { IsClean: true } found && found.Sign * sign <= 0)
            {
                NestedEdges.AddOtherEdges(pyramid, tracer, found, blobs);
            }

            for (; known < blobs.Count; known++)
            {
                index.Add(blobs[known].Outline.Bounds(1));
            }
        }

        if (blobs.Count > 1)
        {
            blobs = OverlapResolver.Settle(SmoothingArtifacts.Remove(pyramid, blobs, index, workers), pyramid.Area, workers);
            new CrowdSearch(pyramid, tracer, blobs).AddAt(seeds, workers);
        }

        return blobs;
    }

    /// <summary>Whether a seed is only a blob seen again, its texture, or the background beside its edge.</summary>
    private static bool Explains(Blob blob, Seed seed)
    {
        (Outline outline, EdgeReading edge) = (blob.Outline, blob.Edge);
        bool isAtItsScale = seed.Sign == blob.Sign && seed.Radius > 0.8 * outline.SemiMinorAxis;
        double strength = seed.Strength / edge.Contrast;
        if (!(blob.IsClean || (blob.IsWholeRegion && isAtItsScale)) || strength > 0.8)
        {
            return false;
        }

        (double distance, double reach) = (outline.SignedDistance(seed.X, seed.Y), seed.Radius + edge.Width);
        bool isOnItsOwn = seed.IsOutstanding && distance < -3 * reach && seed.Radius < 0.2 * outline.SemiMinorAxis;
        bool isTexture = distance < 0 && strength < (isOnItsOwn ? 0.02 : 0.1);
        if (isTexture || edge.Width > seed.Radius)
        {
            // A blob that was seen through more smoothing than the seed says nothing else about things of the seed's size.
            return isTexture && seed.Radius < 2.2 * outline.SemiMajorAxis;
        }

        if (seed.Sign == blob.Sign)
        {
            return distance < 0 && distance > -1.5 * reach && seed.Radius < 2.2 * outline.SemiMajorAxis
                && (edge.IsTight || seed.Radius > 0.25 * outline.SemiMinorAxis);
        }

        // A soft blob may itself be the space between things, and a strong seed beside it one of them.
        bool isAtBackground = seed.Sign * (seed.Value - edge.Outside) < 0.2 * edge.Contrast;
        bool isSure = strength < 0.15 || (outline.Radius < 6 * seed.Radius && edge.Width < 0.25 * outline.Radius);
        return distance > 0 && distance < 1.3 * reach && isAtBackground && isSure && seed.Radius < 1.5 * outline.Radius;
    }
}
