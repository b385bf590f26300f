using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>Settles which blobs stand where several claim the same pixels.</summary>
internal static class OverlapResolver
{
    // By area: a spot is much smaller than another blob, and a speck far smaller.
    private const double Spot = 0.4, Speck = 0.05;

    // Past this share, an overlap is one thing seen twice.
    private const double Twice = 0.55;

    public static List<Blob> Settle(List<Blob> blobs, PixelRegion area, Workers workers)
    {
        List<Blob> kept = [];
        OutlineIndex index = new(area);
        foreach (Blob blob in blobs.OrderByDescending(Rank))
        {
            (bool isFree, double covered) = (true, 0);
            foreach (int item in index.Near(blob.Outline.Bounds(2 + 2 * blob.Edge.Width)))
            {
                isFree &= !Conflict(kept[item], blob, ref covered);
            }

            if (isFree && covered < Twice)
            {
                kept.Add(blob);
                index.Add(blob.Outline.Bounds(1));
            }
        }

        return workers.Where(kept, blob =>
        {
            Blob[] others = index.Pick(blob.Outline.Bounds(0), kept);
            return others.Length < 3 || !(IsBackdrop(blob, others) || IsCrossing(blob, others));
        });
    }

    /// <summary>Whether two blobs are readings of one thing.</summary>
    public static bool AreSame(Blob first, Blob second)
    {
        double covered = 0;
        return ReferenceEquals(first, second) || Conflict(first, second, ref covered);
    }

    /// <summary>A well-supported edge comes first; among equals, the stronger.</summary>
    private static double Rank(Blob blob) =>
        blob.Merit + 0.3 * blob.Edge.Visible + 0.2 * Math.Log(blob.Edge.Contrast) + 0.1 * Math.Log(Math.Min(blob.Outline.Radius, 8));

    /// <summary>A loose or soft outline around several things is the sheet or the shadow that they lie on.</summary>
    private static bool IsBackdrop(Blob blob, IEnumerable<Blob> others) =>
        blob.Outline.Radius > 12 && ((!blob.Edge.IsTight && blob.Merit < 0.92) || blob.Edge.Width > 0.08 * blob.Outline.Radius)
        && others.Count(other => other.Outline.Area < 0.1 * blob.Outline.Area && HoldsCenter(blob.Outline, other)) >= 4;

    /// <summary>Where two glowing things cross, their light adds up to a third.</summary>
    private static bool IsCrossing(Blob blob, IEnumerable<Blob> others) =>
        others.Count(other => other.Outline.Area > 2 * blob.Outline.Area && other.Sign == blob.Sign && HoldsCenter(other.Outline.Grow(1), blob)) >= 2;

    private static bool HoldsCenter(Outline outline, Blob blob) => outline.RelativeRadius(blob.Outline.X, blob.Outline.Y) < 1;

    /// <param name="covered">Gathers how much of the blob others of its polarity take.</param>
    private static bool Conflict(Blob kept, Blob blob, ref double covered)
    {
        (Blob small, Blob large) = kept.Outline.Area < blob.Outline.Area ? (kept, blob) : (blob, kept);
        double size = small.Outline.Area / large.Outline.Area;
        bool isNested = large.Outline.Grow(-Math.Min(large.Edge.Width, 0.5 * large.Outline.SemiMinorAxis)).ShareOf(small.Outline, 1) == 1;
        if (isNested && AreRing(small, large))
        {
            return false;
        }

        if (size < (isNested ? Spot : Speck))
        {
            // A weak spot is texture on the large one. A strong one stands, and alone if the large one is only a crowd of its like.
            bool isApart = large.Outline.SignedDistance(small.Outline.X, small.Outline.Y) > 0.5 * small.Outline.Radius;
            bool isCrowd = small.Sign == large.Sign && Math.Abs(small.Edge.Outside - large.Edge.Outside) < 0.4 * small.Edge.Contrast;
            return !isApart && (ReferenceEquals(blob, small) ? !StandsOn(small, large, size) : isCrowd && StandsOn(small, large, size));
        }

        if (size < Spot && IsGlint(small, large))
        {
            return false;
        }

        if (kept.Sign != blob.Sign)
        {
            return IsGapBeside(kept, blob) || large.Outline.ShareOf(small.Outline, 0.7) > Twice;
        }

        covered += kept.Outline.ShareOf(blob.Outline, 0.7);
        return large.Outline.ShareOf(small.Outline, 0.7) > Twice;
    }

    private static bool AreRing(Blob inner, Blob outer) =>
        inner.Sign != outer.Sign && inner.IsClean && outer.IsClean
        && Math.Abs(inner.Edge.Outside - outer.Edge.Inside) < 0.3 * outer.Edge.Contrast && inner.Edge.Contrast > 0.4 * outer.Edge.Contrast;

    /// <summary>Whether a spot is nearly as strong as what it lies on, or a speck that is far clearer than the texture there.</summary>
    private static bool StandsOn(Blob small, Blob large, double size) =>
        ((small.IsClean || size < Speck) && small.Edge.Contrast > 0.4 * large.Edge.Contrast)
        || (size < Speck && small.Edge.IsTight && small.Edge.Contrast > 7 * Math.Max(small.Edge.Scatter, small.Edge.Noise));

    /// <summary>A spot that passes both of a larger blob's levels lies on top of it.</summary>
    private static bool IsGlint(Blob small, Blob large) =>
        large.Merit >= 0.6
        && Math.Min(small.Sign * (small.Edge.Inside - large.Edge.Inside), small.Sign * (small.Edge.Inside - large.Edge.Outside)) > 0.35 * large.Edge.Contrast;

    /// <summary>The background between things is no thing itself.</summary>
    private static bool IsGapBeside(Blob thing, Blob blob) =>
        Math.Abs(blob.Edge.Inside - thing.Edge.Outside) < 0.5 * blob.Edge.Contrast && blob.Outline.Radius < 1.5 * thing.Outline.Radius
        && thing.Outline.GapTo(blob.Outline) < 1 + thing.Edge.Width + blob.Edge.Width;
}
