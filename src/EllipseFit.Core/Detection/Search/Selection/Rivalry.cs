using EllipseFit.Geometry;

namespace EllipseFit.Detection.Search;

/// <summary>Settles between blobs and the contours that edges gave for the same pixels.</summary>
internal static class Rivalry
{
    // As shares of the radius: outlines that are closer are readings of one thing, and then of one edge of it.
    private const double Alike = 0.3, Close = 0.05;

    // Of an outline: where this much runs along others, it has no edge of its own.
    private const double Shared = 0.5;

    private const int Places = 24;

    /// <summary>Whether a contour is only the side of a ring, the wall between two edges, or the rim of a clump that blobs already describe.</summary>
    public static bool IsExplained(Blob contour, ProposalIndex blobs)
    {
        Blob[] others = blobs.Near(contour);
        bool IsBeside(Blob other) => other.Outline.DistanceTo(contour.Outline) < Math.Max(other.Wall, contour.Wall) + other.Edge.Width + contour.Contour!.Bin;
        bool IsPart(Blob other) => other.IsClean && (other.Outline.Area < 0.5 * contour.Outline.Area || !contour.Contour!.IsExact);
        return Array.Exists(others, other => other.Wall > 0 && IsBeside(other)) || (contour.Wall > 0
            ? others.Count(other => other.IsClean && IsBeside(other)) >= 2
            : !Array.Exists(others, other => AreAlike(other, contour)) && ShareAlong(contour, Array.FindAll(others, IsPart), contour.Contour!.Bin) > Shared * contour.Edge.Support);
    }

    /// <summary>The blobs, each with its contour or replaced by those that describe it better, and then the contours of things that no blob saw.</summary>
    public static List<Blob> Merge(ProposalIndex blobs, ProposalIndex contours)
    {
        List<Blob> merged = [];
        HashSet<Blob> spent = new(ReferenceEqualityComparer.Instance);
        foreach (Blob blob in blobs.All)
        {
            Blob[] others = contours.Near(blob), alike = Array.FindAll(others, other => AreAlike(blob, other));
            if (alike is [Blob twin] && !spent.Contains(twin) && (Agree(blob, twin) || !IsSurer(twin, blob)))
            {
                merged.Add(Agree(blob, twin) || blob.Outline.DistanceTo(twin.Outline) < Close * blob.Outline.Radius ? blob with { Contour = twin.Contour } : blob);
                spent.Add(twin);
            }
            else if (alike.Length == 0 && !IsMisreading(blob, others))
            {
                merged.Add(blob);

                // A loose piece of a blob's own edge is no second object.
                spent.UnionWith(others.Where(other => !IsSurer(other, blob) && ShareAlong(other, [blob], other.Contour!.Bin) > Shared * other.Edge.Support));
            }
        }

        merged.AddRange(contours.All.Where(contour => !spent.Contains(contour)));
        return merged;
    }

    /// <summary>The blobs, with each needle in the place of its pieces.</summary>
    public static List<Blob> WithNeedles(List<Blob> blobs, IEnumerable<Blob> needles, PixelRegion area)
    {
        static bool IsOn(Blob needle, Blob blob) =>
            blob.Outline.SemiMinorAxis < 3 * needle.Outline.SemiMinorAxis && needle.Outline.Grow(2 * needle.Edge.Width).RelativeRadius(blob.Outline.X, blob.Outline.Y) < 1;
        ProposalIndex kept = new(area, []);
        foreach (Blob needle in needles.Where(needle => !Array.Exists(kept.Near(needle), other => IsOn(other, needle))))
        {
            kept.Add(needle);
        }

        return kept.All.Count == 0 ? blobs : [.. blobs.Where(blob => !Array.Exists(kept.Near(blob), needle => IsOn(needle, blob))), .. kept.All];
    }

    private static bool AreAlike(Blob blob, Blob contour) =>
        blob.Sign == contour.Sign && blob.Wall > 0 == contour.Wall > 0 && blob.Outline.DistanceTo(contour.Outline) < Alike * blob.Outline.Radius + 1;

    /// <summary>Whether both follow the same whole edge, of which the blob has the finer reading.</summary>
    private static bool Agree(Blob blob, Blob contour) =>
        blob.IsClean && blob.Outline.DistanceTo(contour.Outline) < 0.5 * (contour.Contour!.Bin + Math.Min(blob.Edge.Width, contour.Edge.Width)) + 2 * contour.Contour.Misfit;

    private static bool IsSurer(Blob contour, Blob blob) => contour.Contour!.IsExact || contour.Edge.Support > blob.Merit;

    /// <summary>Whether a blob runs along the edges of surer contours, or is a shapeless patch of the texture inside one.</summary>
    private static bool IsMisreading(Blob blob, Blob[] contours)
    {
        Blob[] surer = Array.FindAll(contours, contour => IsSurer(contour, blob) && contour.Outline.Area > 0.1 * blob.Outline.Area);
        bool IsPatchOf(Blob contour) => contour.Outline.Area > 2 * blob.Outline.Area && contour.Outline.ShareOf(blob.Outline, 0.7) == 1
            && (contour.Wall > 0 ? blob.Outline.SemiMinorAxis < contour.Wall : !contour.Contour!.IsEven);
        return ShareAlong(blob, Array.FindAll(surer, contour => contour.Outline.Area < 8 * blob.Outline.Area), 0.08 * blob.Outline.Radius) > (blob.Edge.IsTight ? 0.8 : Shared)
            || (!blob.Edge.IsTight && Array.Exists(surer, IsPatchOf))
            || (!blob.Edge.IsTight && Array.Exists(surer, contour => contour.Contour!.IsCovered && contour.Sign == blob.Sign && blob.Outline.ShareOf(contour.Outline, 0.5) > Shared));
    }

    /// <summary>The share of one outline that runs along others.</summary>
    private static double ShareAlong(Blob blob, Blob[] others, double slack)
    {
        int along = 0;
        for (int i = 0; others.Length > 0 && i < Places; i++)
        {
            (double x, double y) = blob.Outline.PointAt(Math.Cos(Math.Tau * i / Places), Math.Sin(Math.Tau * i / Places));
            along += Array.Exists(others, other => (other.Sign == blob.Sign || other.Wall > 0)
                && Math.Abs(other.Outline.SignedDistance(x, y)) < slack + Math.Min(other.Edge.Width, blob.Edge.Width) + other.Wall) ? 1 : 0;
        }

        return (double)along / Places;
    }
}
