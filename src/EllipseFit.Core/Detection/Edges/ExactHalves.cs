using EllipseFit.Geometry;

namespace EllipseFit.Detection.Search;

/// <summary>Finds the halves of a long arc that follow an ellipse of their own far more closely than the whole does.</summary>
internal static class ExactHalves
{
    // How many times more closely, and in pixels the closest that the points of a clear edge can come.
    public const double LeastGain = 2.2, FinestMisfit = 0.05;

    private const int Starts = 16, FittedPoints = 32;

    /// <summary>The outlines of up to two such halves that lie apart.</summary>
    public static IEnumerable<Outline> Of(Arc arc, PointCloud cloud, double wholeMisfit, bool isCircle)
    {
        int count = arc.Points.Length, length = Math.Min(count, (int)(0.9 * count * Math.PI / arc.Turn));
        bool isClosed = double.Hypot(arc.Points[0].X - arc.Points[^1].X, arc.Points[0].Y - arc.Points[^1].Y) < 3;
        EdgePoint[] points = isClosed ? [.. arc.Points, .. arc.Points] : arc.Points;
        List<(Outline Outline, double Misfit)> halves = [];
        for (int i = 0; i < Starts && length >= Arc.LeastPoints; i++)
        {
            cloud.Clear();
            cloud.Add(points.AsSpan(i * Math.Min(count, points.Length - length) / Starts, length), FittedPoints);
            if ((isCircle ? cloud.Circle() : cloud.Ellipse()) is Outline outline && cloud.Misfit(outline) is var misfit && misfit < wholeMisfit / LeastGain)
            {
                halves.Add((outline, misfit));
            }
        }

        Outline[] ranked = [.. halves.OrderBy(half => half.Misfit).Select(half => half.Outline)];
        return ranked.Take(1).Concat(ranked.Where(outline => outline.DistanceTo(ranked[0]) > 0.2 * outline.Radius).Take(1));
    }
}
