using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;

namespace EllipseFit.Detection;

/// <summary>Says which of a frame's rows lie inside which.</summary>
internal static class Nesting
{
    // Between so many points of an outline, it bulges by under 0.5% of its radius.
    private const int Points = 32;

    // A child may touch its parent from inside: it may poke out by this share of its radius, or by half a pixel.
    private const double Slack = 0.05, LeastSlack = 0.5;

    /// <summary>Gives each row, as its parent, the place in the list of the smallest row with a size that encloses it.</summary>
    public static Estimate[] WithParents(IEnumerable<Estimate> found, PixelRegion area, CancellationToken cancellation)
    {
        Estimate[] rows = [.. found];
        OutlineIndex index = new(area);
        int[] sized = [.. Enumerable.Range(0, rows.Length).Where(id => rows[id].HasSize)];
        Array.ForEach(sized, id => index.Add(rows[id].Outline.Bounds(1)));
        List<int> near = [];
        return Array.ConvertAll(rows, row =>
        {
            cancellation.ThrowIfCancellationRequested();
            int? parent = !row.Outline.IsValid ? null : index.Near(Outline.Circle(row.Outline.X, row.Outline.Y, 1).Bounds(0), near).Select(item => (int?)sized[item])
                .Where(id => Encloses(rows[id!.Value].Outline, row.Outline)).MinBy(id => (rows[id!.Value].Outline.Area, id));
            return parent is null ? row : row with { ParentId = parent };
        });
    }

    private static bool Encloses(Outline outer, Outline inner)
    {
        double slack = Math.Max(LeastSlack, Slack * inner.Radius);
        return outer.Area > inner.Area && Enumerable.Range(0, Points).All(i =>
        {
            (double sin, double cos) = Math.SinCos(Math.Tau * i / Points);
            (double x, double y) = inner.PointAt(cos, sin);
            return outer.SignedDistance(x, y) < slack;
        });
    }
}
