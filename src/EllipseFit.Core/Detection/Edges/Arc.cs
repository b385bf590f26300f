using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>A run of edge points that one ellipse follows, in its level's pixels.</summary>
internal sealed class Arc
{
    public const int LeastPoints = 8;

    // In pixels: the RMS distance of a clear edge's points from their ellipse.
    public const double LargestMisfit = 0.3;

    // In pixels: a run that bulges less from its chord is straight.
    private const double LeastBulge = 0.6;

    // The cosine of a turn within four points that is a corner, even on a small ellipse's scale.
    private const float Corner = 0.87f;

    private const int FittedPoints = 48;

    // +1 where the normals point to the inside.
    private readonly int inwards;

    private Arc(EdgePoint[] points, Outline outline)
    {
        (Points, Outline, Middle) = (points, outline, points[points.Length / 2]);
        inwards = (outline.X - Middle.X) * Middle.NormalX + (outline.Y - Middle.Y) * Middle.NormalY > 0 ? 1 : -1;
        Sign = Middle.Ridge == 0 ? inwards : Middle.Ridge;
        (EdgePoint first, EdgePoint last) = (points[0], points[^1]);
        Turn = Math.Acos(Math.Clamp(Cosine(first, Middle), -1, 1)) + Math.Acos(Math.Clamp(Cosine(Middle, last), -1, 1));
    }

    public EdgePoint[] Points { get; }

    /// <summary>Through its points, which says little of the rest unless it turns far.</summary>
    public Outline Outline { get; }

    /// <summary>From its first point to its last, in radians.</summary>
    public double Turn { get; }

    /// <summary>+1 for a bright inside or a bright line.</summary>
    public int Sign { get; }

    public EdgePoint Middle { get; }

    /// <summary>Whether an ellipse that was found already runs along it.</summary>
    public bool IsSpent { get; set; }

    /// <summary>Adds the arcs of a chain, which is cut at its corners, and then wherever no one ellipse follows it.</summary>
    public static void Split(ReadOnlySpan<EdgePoint> chain, PointCloud cloud, List<Arc> arcs)
    {
        while (chain.Length >= LeastPoints && Bulge(chain) is ( > LeastBulge, int farthest))
        {
            cloud.Clear();
            cloud.Add(chain, FittedPoints);
            Outline? outline = cloud.Circle() is Outline circle && cloud.Misfit(circle) < LargestMisfit / 2 ? circle : cloud.Ellipse() ?? cloud.Circle();
            if (outline is Outline found && cloud.Misfit(found) < LargestMisfit && Follows(found, chain[0]) && Follows(found, chain[^1]) && Follows(found, chain[chain.Length / 2]))
            {
                arcs.Add(new(chain.ToArray(), found));
                return;
            }

            // The shorter part is the one to recurse on, which bounds the depth.
            int cut = Math.Clamp(SharpestCorner(chain) ?? farthest, 1, chain.Length - 2);
            Split(2 * cut < chain.Length ? chain[..(cut - 1)] : chain[(cut + 2)..], cloud, arcs);
            chain = 2 * cut < chain.Length ? chain[(cut + 2)..] : chain[..(cut - 1)];
        }
    }

    /// <summary>How far a run gets from its chord, and where. A closed run has no chord, and is measured from its start.</summary>
    [MethodImpl(Lanes.Hot)]
    public static (double Distance, int Index) Bulge(ReadOnlySpan<EdgePoint> chain)
    {
        (float dx, float dy) = (chain[^1].X - chain[0].X, chain[^1].Y - chain[0].Y);
        (float length, float most, int index) = (MathF.Sqrt(dx * dx + dy * dy), 0, 0);
        for (int i = 1; i < chain.Length; i++)
        {
            (float x, float y) = (chain[i].X - chain[0].X, chain[i].Y - chain[0].Y);
            float distance = length < 3 ? MathF.Sqrt(x * x + y * y) : Math.Abs(x * dy - y * dx) / length;
            (most, index) = distance > most ? (distance, i) : (most, index);
        }

        return (most, index);
    }

    /// <summary>Whether another lies on its hollow side, as two arcs of one ellipse do.</summary>
    public bool Faces(Arc other) => Holds(Points[1], other.Middle) && Holds(Middle, other.Middle) && Holds(Points[^2], other.Middle);

    public bool LiesOn(Outline outline) => Follows(outline, Points[1]) && Follows(outline, Middle) && Follows(outline, Points[^2]);

    private static bool Follows(Outline outline, in EdgePoint point) => Math.Abs(outline.SignedDistance(point.X, point.Y)) < 3 * LargestMisfit;

    private static float Cosine(in EdgePoint first, in EdgePoint second) => first.NormalX * second.NormalX + first.NormalY * second.NormalY;

    [MethodImpl(Lanes.Hot)]
    private static int? SharpestCorner(ReadOnlySpan<EdgePoint> chain)
    {
        (float least, int? corner) = (Corner, null);
        for (int i = 2; i < chain.Length - 2; i++)
        {
            float cosine = Cosine(chain[i - 2], chain[i + 2]);
            (least, corner) = cosine < least ? (cosine, i) : (least, corner);
        }

        return corner;
    }

    private bool Holds(in EdgePoint own, in EdgePoint other) => inwards * ((other.X - own.X) * own.NormalX + (other.Y - own.Y) * own.NormalY) > -1;
}
