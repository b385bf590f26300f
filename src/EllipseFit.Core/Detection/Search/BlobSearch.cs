using EllipseFit.Geometry;

namespace EllipseFit.Detection.Search;

/// <summary>Traces every seed of a frame, and settles which blobs stand where several claim the same pixels.</summary>
internal static class BlobSearch
{
    /// <param name="sign">+1 or −1 for one polarity, 0 for both.</param>
    public static List<Blob> Run(Pyramid pyramid, List<Seed> seeds, int sign, CancellationToken cancellation)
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
                isExplained = isExplained || Explains(blobs[item], seed);
            }

            int known = blobs.Count;
            if (!isExplained)
            {
                tracer.Trace(seed, blobs);
            }

            if (blobs.Count == known + 1 && blobs[known] is { IsClean: true } found)
            {
                for (int side = -1; side <= 1; side += 2)
                {
                    if (Rings.OtherEdge(pyramid, tracer, found, side) is Blob other && other.Sign * sign >= 0)
                    {
                        blobs.Add(other);
                    }
                }
            }

            for (; known < blobs.Count; known++)
            {
                index.Add(blobs[known].Outline.Bounds(1));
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

    /// <summary>Whether a seed is only a clean blob seen again, its texture, or the background beside its edge.</summary>
    private static bool Explains(Blob blob, Seed seed)
    {
        if (!(blob.IsClean || (blob.IsWholeRegion && seed.Sign == blob.Sign && seed.Radius > 0.8 * blob.Outline.SemiMinorAxis)) || seed.Strength > 0.8 * blob.Edge.Contrast)
        {
            return false;
        }

        double distance = blob.Outline.SignedDistance(seed.X, seed.Y);
        double reach = seed.Radius + blob.Edge.Width;
        if (blob.Edge.Width > seed.Radius)
        {
            // The blob was seen through a smoothing that hides things of the seed's size.
            return distance < 0 && seed.Strength < 0.08 * blob.Edge.Contrast;
        }

        return seed.Sign == blob.Sign
            ? distance < 0 && seed.Radius < 2.2 * blob.Outline.SemiMajorAxis
                && (seed.Strength < 0.1 * blob.Edge.Contrast || (distance > -1.5 * reach && (blob.Edge.IsTight || seed.Radius > 0.25 * blob.Outline.SemiMinorAxis)))
            : distance > 0
                ? distance < 1.3 * reach && seed.Sign * (seed.Value - blob.Edge.Outside) < 0.2 * blob.Edge.Contrast
                    && seed.Radius < 1.5 * blob.Outline.Radius && (blob.Outline.Radius < 6 * seed.Radius || seed.Strength < 0.15 * blob.Edge.Contrast)
                : seed.Strength < 0.1 * blob.Edge.Contrast;
    }

    private static List<Blob> Settle(List<Blob> blobs, PixelRegion area, List<int> near)
    {
        List<Blob> kept = [];
        OutlineIndex index = new(area);
        foreach (Blob blob in blobs.OrderByDescending(Rank))
        {
            bool isFree = true;
            double covered = 0;
            foreach (int item in index.Near(blob.Outline.Bounds(2 + 2 * blob.Edge.Width), near))
            {
                isFree &= !Conflict(kept[item], blob, ref covered);
            }

            if (isFree && covered < 0.55)
            {
                kept.Add(blob);
                index.Add(blob.Outline.Bounds(1));
            }
        }

        // A loose outline around several things is the sheet or the shadow that they lie on.
        bool IsBackdrop(Blob blob) => (!blob.Edge.IsTight || blob.Edge.Width > 0.08 * blob.Outline.Radius) && blob.Outline.Radius > 12 && index.Near(blob.Outline.Bounds(0), near).Count(item =>
            kept[item].Outline.Area < 0.1 * blob.Outline.Area && blob.Outline.RelativeRadius(kept[item].Outline.X, kept[item].Outline.Y) < 1) >= 4;

        // Where two glowing things cross, their light adds up to a third.
        bool IsCrossing(Blob blob) => index.Near(blob.Outline.Bounds(0), near).Count(item =>
            kept[item].Outline.Area > 2 * blob.Outline.Area && kept[item].Sign == blob.Sign && kept[item].Outline.Grow(1).RelativeRadius(blob.Outline.X, blob.Outline.Y) < 1) >= 2;
        return kept.FindAll(blob => !IsBackdrop(blob) && !IsCrossing(blob));
    }

    /// <summary>A well-supported edge comes first; among equals, the stronger.</summary>
    private static double Rank(Blob blob) => blob.Merit + 0.3 * blob.Edge.Visible + 0.2 * Math.Log(blob.Edge.Contrast) + 0.1 * Math.Log(Math.Min(blob.Outline.Radius, 8));

    /// <param name="covered">Gathers how much of the blob others of its polarity take.</param>
    private static bool Conflict(Blob kept, Blob blob, ref double covered)
    {
        (Blob small, Blob large) = kept.Outline.Area < blob.Outline.Area ? (kept, blob) : (blob, kept);
        bool isNested = large.Outline.Grow(-Math.Min(large.Edge.Width, 0.5 * large.Outline.SemiMinorAxis)).ShareOf(small.Outline, 1) == 1;
        if (isNested && small.Sign != large.Sign && small.IsClean && large.IsClean && Math.Abs(small.Edge.Outside - large.Edge.Inside) < 0.3 * large.Edge.Contrast
            && small.Edge.Contrast > 0.4 * large.Edge.Contrast)
        {
            // The two edges of a ring.
            return false;
        }

        if (small.Outline.Area < (isNested ? 0.4 : 0.05) * large.Outline.Area)
        {
            if (!isNested && large.Outline.SignedDistance(small.Outline.X, small.Outline.Y) > 0.5 * small.Outline.Radius)
            {
                return false;
            }

            // A weak spot is texture on the large one. A strong one stands, and alone if the large one is only a crowd of its like.
            bool isStrong = (small.IsClean || small.Outline.Area < 0.05 * large.Outline.Area) && small.Edge.Contrast > 0.4 * large.Edge.Contrast;
            bool isCrowd = small.Sign == large.Sign && Math.Abs(small.Edge.Outside - large.Edge.Outside) < 0.4 * small.Edge.Contrast;
            return blob == small ? !isStrong : isStrong && isCrowd;
        }

        if (small.Outline.Area < 0.4 * large.Outline.Area && small.Sign * (small.Edge.Inside - large.Edge.Inside) > 0.35 * large.Edge.Contrast
            && small.Sign * (small.Edge.Inside - large.Edge.Outside) > 0.35 * large.Edge.Contrast && large.Merit >= 0.6)
        {
            // A spot that passes both of the large one's levels lies on top of it, as a glint does.
            return false;
        }

        if (kept.Sign != blob.Sign)
        {
            // The gap between several things is no thing itself.
            bool isBackground = Math.Abs(blob.Edge.Inside - kept.Edge.Outside) < 0.5 * blob.Edge.Contrast
                && blob.Outline.Radius < 1.5 * kept.Outline.Radius && kept.Outline.GapTo(blob.Outline) < 1 + kept.Edge.Width + blob.Edge.Width;
            return isBackground || large.Outline.ShareOf(small.Outline, 0.7) > 0.5;
        }

        covered += kept.Outline.ShareOf(blob.Outline, 0.7);
        return large.Outline.ShareOf(small.Outline, 0.7) > 0.55;
    }
}
