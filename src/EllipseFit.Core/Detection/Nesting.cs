using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection;

/// <summary>Says which of a frame's rows lie inside which.</summary>
internal static class Nesting
{
    // Between so many points of an outline, it bulges by under 0.5% of its radius.
    private const int Points = 32;

    // A child may touch its parent from inside: it may poke out by this share of its radius, or by half a pixel.
    private const double Slack = 0.05, LeastSlack = 0.5;

    /// <summary>Gives each row, as its parent, the place in the list of the smallest row with a size that encloses it.</summary>
    public static Estimate[] WithParents(Estimate[] rows, PixelRegion area, Workers workers)
    {
        OutlineIndex index = new(area);
        Array.ForEach(rows, row => index.Add(row.HasSize ? row.Outline.Bounds(1) : default));
        return workers.Map(rows, row =>
        {
            int? parent = null;
            foreach (int id in row.Outline.IsValid ? index.Near(Outline.Circle(row.Outline.X, row.Outline.Y, 1).Bounds(0)) : [])
            {
                bool isSmallest = parent is not int other || (rows[id].Outline.Area, id).CompareTo((rows[other].Outline.Area, other)) < 0;
                parent = isSmallest && rows[id].Outline.Area > row.Outline.Area && Encloses(rows[id].Outline, row.Outline) ? id : parent;
            }

            return parent is null ? row : row with { ParentId = parent };
        });
    }

    private static bool Encloses(Outline outer, Outline inner)
    {
        double slack = Math.Max(LeastSlack, Slack * inner.Radius);
        return Enumerable.Range(0, Points).All(i =>
        {
            (double sin, double cos) = Math.SinCos(Math.Tau * i / Points);
            (double x, double y) = inner.PointAt(cos, sin);
            return outer.SignedDistance(x, y) < slack;
        });
    }
}
