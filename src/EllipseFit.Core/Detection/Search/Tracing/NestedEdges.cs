using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>Finds the other edge of a ring. Both edges of a washer share one centre, and so get one seed between them.</summary>
internal static class NestedEdges
{
    private const double LeastRadius = 5;

    public static void AddOtherEdges(Pyramid pyramid, BlobTracer tracer, Blob blob, List<Blob> found)
    {
        for (int side = -1; side <= 1; side += 2)
        {
            if (OtherEdge(pyramid, tracer, blob, side) is Blob other)
            {
                found.Add(other);
            }
        }
    }

    /// <param name="side">+1 to look outside the blob, −1 inside.</param>
    [MethodImpl(Lanes.Hot)]
    private static Blob? OtherEdge(Pyramid pyramid, BlobTracer tracer, Blob blob, int side)
    {
        Outline outline = blob.Outline;
        double halfway = (blob.Edge.Inside + blob.Edge.Outside) / 2;
        for (double distance = 1.5 + blob.Edge.Width; outline.SemiMinorAxis > LeastRadius && distance < 0.9 * outline.SemiMinorAxis; distance *= 1.5)
        {
            // Outside a ring's hole the level comes back to the hole's, and inside its rim to the background's.
            if (IsAllPast(pyramid.Levels[0], outline.Grow(side * distance), halfway, side * blob.Sign))
            {
                return tracer.Trace(outline.Grow(side * 0.85 * distance), -blob.Sign, distance / 12) is { IsClean: true } other
                    && other.Edge.Contrast > 0.4 * blob.Edge.Contrast && side * (other.Outline.Radius - outline.Radius) > 1
                    ? other
                    : null;
            }
        }

        return null;
    }

    [MethodImpl(Lanes.Inline)]
    private static bool IsAllPast(in Raster raster, Outline ring, double level, int sign)
    {
        ReadOnlySpan<Floats> directions = EdgeProbe.FewestDirections;
        int missing = 0;
        for (int i = 0, vectors = directions.Length / 2; i < vectors && missing <= 2; i++)
        {
            Floats value = raster.SampleOn(ring, directions[i], directions[vectors + i]);
            missing -= Vector.Sum(Vector.LessThan((value - Lanes.All(level)) * sign, Floats.Zero));
        }

        return missing <= 2;
    }
}
