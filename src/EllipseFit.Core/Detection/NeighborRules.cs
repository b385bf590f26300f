using EllipseFit.Estimation;
using EllipseFit.Geometry;

namespace EllipseFit.Detection;

/// <summary>What one ellipse is to another that lies near it.</summary>
/// <param name="isRobust">Whether small things on an outline are taken for glints or dust.</param>
internal readonly struct NeighborRules(bool isRobust)
{
    // A neighbour with less than this share of an ellipse's contrast is more likely texture than light.
    private const double Faintest = 0.06;

    // One whose edge is this many times wider is shading.
    private const double Softest = 6;

    private const int WaistSamples = 96;

    /// <summary>Whether one lies wholly inside the other, as a hole in a washer does.</summary>
    public static bool Encloses(ObjectParameters outer, ObjectParameters inner) => outer.Outline.Area > inner.Outline.Area && outer.Outline.ShareOf(inner.Outline, 1) == 1;

    /// <summary>How much of a neighbour's edge lies on an ellipse's own: 1 where they touch and are alike.</summary>
    public static double Coupling(ObjectParameters own, ObjectParameters neighbor)
    {
        double gap = Math.Max(0, own.Outline.GapTo(neighbor.Outline));
        double overlap = Math.Exp(-gap * gap / (2 * (own.EdgeWidth * own.EdgeWidth + neighbor.EdgeWidth * neighbor.EdgeWidth)));
        return overlap * Math.Abs(neighbor.Contrast / own.Contrast);
    }

    /// <summary>False for a neighbour that is more likely texture or shading, or far larger and not yet shown to be an ellipse.</summary>
    public static bool Matters(ObjectParameters other, bool isUsable, ObjectParameters own) =>
        Math.Abs(other.Contrast) > Faintest * Math.Abs(own.Contrast) && other.EdgeWidth < Softest * own.EdgeWidth
        && (isUsable || other.Outline.Area < 12 * own.Outline.Area);

    /// <summary>Whether two can share the blur and the background of a joint fit.</summary>
    public bool AreAlike(ObjectParameters first, ObjectParameters second) =>
        first.Interior.HasWall == second.Interior.HasWall
        && first.Contrast / second.Contrast is > 0.15 and < 7
        && first.EdgeWidth / second.EdgeWidth is > 0.33 and < 3
        && first.Outline.Area / second.Outline.Area is > 0.05 and < 20
        && !Covers(first, second) && !Covers(second, first);

    /// <summary>Whether an ellipse may be just a part of a thing that it runs into, which is as bright and has no clear shape.</summary>
    public bool MayBePartOf(ObjectParameters own, ObjectParameters shapeless) =>
        Matters(shapeless, isUsable: false, own) && !Covers(shapeless, own) && !Encloses(shapeless, own)
        && shapeless.Contrast / own.Contrast > 0.5 && shapeless.Outline.Area > 0.15 * own.Outline.Area && own.Outline.GapTo(shapeless.Outline) < 0.3;

    /// <summary>Whether two may be the halves of one thing: they are as bright, and overlap with no waist that the blur would let through.</summary>
    public static bool MayBeHalves(ObjectParameters own, ObjectParameters other)
    {
        (Outline small, Outline large) = own.Outline.Area < other.Outline.Area ? (own.Outline, other.Outline) : (other.Outline, own.Outline);
        if (!(other.Contrast / own.Contrast is > 0.6 and < 1.7 && other.Outline.Area > 0.3 * own.Outline.Area && small.GapTo(large) < -1) || large.ShareOf(small, 1) == 1)
        {
            return false;
        }

        // Across the line between their centres: how wide the smaller is, and how wide it is where the larger covers it.
        (double sin, double cos) = Math.SinCos(Math.Atan2(large.Y - small.Y, large.X - small.X));
        (double lowest, double highest) = (double.PositiveInfinity, double.NegativeInfinity);
        for (int i = 0; i < WaistSamples; i++)
        {
            (double x, double y) = small.PointAt(Math.Cos(Math.Tau * i / WaistSamples), Math.Sin(Math.Tau * i / WaistSamples));
            double across = y * cos - x * sin;
            (lowest, highest) = large.RelativeRadius(x, y) < 1 ? (Math.Min(lowest, across), Math.Max(highest, across)) : (lowest, highest);
        }

        return small.Extent(-sin, cos) - (highest - lowest) / 2 < 0.6 * own.EdgeWidth + 0.03 * small.Radius;
    }

    /// <summary>Sorts the things near some members into light to subtract, places to leave out, and what they lie inside.</summary>
    public Surroundings Around(ObjectParameters[] members, IEnumerable<ObjectParameters> others)
    {
        List<ObjectParameters> neighbors = [];
        List<Outline> obstacles = [];
        Outline? enclosure = null;
        foreach (ObjectParameters other in others)
        {
            NeighborRules rules = this;
            if (Encloses(other, members[0]))
            {
                Outline clear = other.Outline.Grow(-Math.Min(2.5 * other.EdgeWidth, 0.3 * other.Outline.SemiMinorAxis));
                enclosure = clear.Area > enclosure?.Area ? enclosure : clear;
            }
            else if (Array.Exists(members, member => rules.Covers(other, member)))
            {
                // The stronger it is, the further its rim still matters.
                obstacles.Add(other.Outline.Grow((2.5 + 0.5 * Math.Clamp(Math.Log(Math.Abs(other.Contrast / members[0].Contrast)), 0, 3)) * other.EdgeWidth));
            }
            else
            {
                neighbors.Add(other);
            }
        }

        return new(neighbors.ToArray(), obstacles.ToArray(), IsCluttered: true) { Enclosure = enclosure };
    }

    /// <summary>Whether a thing lies on an ellipse and may hide its light, as a hole, a glint or dust does.</summary>
    private bool Covers(ObjectParameters other, ObjectParameters own) =>
        Encloses(own, other) || (isRobust && other.Outline.Area < 0.4 * own.Outline.Area && own.Outline.GapTo(other.Outline) < 0);
}
