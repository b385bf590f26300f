using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>Smoothing makes blobs that are no things: a few dots run together, or the space between some. Sharper blobs give them away.</summary>
internal static class SmoothingArtifacts
{
    private static readonly (double Sin, double Cos)[] Directions = [.. Enumerable.Range(0, 12).Select(i => Math.SinCos(Math.Tau * i / 12))];

    /// <summary>The blobs that are left without them.</summary>
    /// <param name="index">Of the blobs, in their order.</param>
    public static List<Blob> Remove(Pyramid pyramid, List<Blob> blobs, OutlineIndex index, Workers workers)
    {
        return workers.Where(blobs, blob =>
        {
            Blob? wall = null;
            foreach (int item in index.Near(blob.Outline.Bounds(blob.Edge.Width)))
            {
                Blob other = blobs[item];
                if (other.Sign == blob.Sign ? IsHollowAround(pyramid, blob, other) : IsSecondWall(blob, other, ref wall))
                {
                    return false;
                }
            }

            return true;
        });
    }

    /// <summary>Whether a good part of what an outline holds is at the level outside an edge.</summary>
    public static bool IsPartlyBare(Pyramid pyramid, Outline outline, EdgeReading edge, int sign) =>
        Around(outline.Resize(0.85)).Count(point => IsBare(pyramid, point, edge, sign)) > 0.4 * Directions.Length;

    private static IEnumerable<(double X, double Y)> Around(Outline ring) => Directions.Select(direction => ring.PointAt(direction.Cos, direction.Sin));

    private static bool IsBare(Pyramid pyramid, (double X, double Y) point, EdgeReading edge, int sign) =>
        sign * (pyramid.Levels[0].Sample(point.X, point.Y) - edge.Outside) < 0.5 * edge.Contrast;

    /// <summary>Whether a smaller thing inside a blob has the blob's own background around it, where a spot on a real thing would not.</summary>
    private static bool IsHollowAround(Pyramid pyramid, Blob blob, Blob part)
    {
        if (!part.IsClean || part.Outline.Area > 0.5 * blob.Outline.Area || blob.Outline.RelativeRadius(part.Outline.X, part.Outline.Y) > 1
            || Math.Abs(part.Edge.Outside - blob.Edge.Outside) > 0.3 * part.Edge.Contrast)
        {
            return false;
        }

        (double X, double Y)[] inside = [.. Around(part.Outline.Grow(2 * part.Edge.Width)).Where(point => blob.Outline.SignedDistance(point.X, point.Y) < -0.5 * part.Edge.Width)];
        return inside.Length >= 2 && inside.Count(point => IsBare(pyramid, point, blob.Edge, blob.Sign)) > 0.6 * inside.Length;
    }

    /// <summary>Whether a blob is the background beside a much sharper thing, and was so beside another before.</summary>
    private static bool IsSecondWall(Blob blob, Blob thing, ref Blob? first)
    {
        if (!thing.IsClean || thing.Edge.Width > 0.6 * blob.Edge.Width || Math.Abs(blob.Edge.Inside - thing.Edge.Outside) > 0.3 * thing.Edge.Contrast
            || thing.Outline.GapTo(blob.Outline) > blob.Edge.Width || (blob.IsClean && blob.Outline.RelativeRadius(thing.Outline.X, thing.Outline.Y) < 1))
        {
            return false;
        }

        first ??= thing;
        return first.Outline.RelativeRadius(thing.Outline.X, thing.Outline.Y) > 1;
    }
}
