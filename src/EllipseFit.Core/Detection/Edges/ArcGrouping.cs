using System.Runtime.InteropServices;
using EllipseFit.Geometry;

namespace EllipseFit.Detection.Search;

/// <summary>Makes ellipses of one level's arcs: of each alone, and where that leaves much unseen, with another that faces it.</summary>
internal sealed class ArcGrouping
{
    // An arc's turn times its length is eight times its bulge: with a bulge of a pixel it suggests a circle.
    private const double LeastBend = 8;

    // In radians: how far an arc must turn to suggest an ellipse with no other's help.
    private const double EllipseTurn = 1.3;

    // Of an outline: with this much seen there is no better one to look for, and with this much its arcs start no other.
    private const double Complete = 0.85, Spending = 0.55;

    // A partner is looked for within this many lengths of an arc, and at most this many pixels, which keeps the cost in step with the area.
    private const double PartnerReach = 2.5, FarthestPartner = 160;

    private const int MostPartners = 5, LeastSeedPoints = 12, PointsOfEach = 24;

    private readonly Arc[] arcs;
    private readonly EdgeTracer tracer;
    private readonly OutlineIndex index;
    private readonly PointCloud cloud = new();
    private readonly List<int> near = [];

    public ArcGrouping(List<Arc> arcs, EdgeTracer tracer, Raster raster)
    {
        (this.arcs, this.tracer, index) = ([.. arcs.OrderByDescending(arc => arc.Points.Length)], tracer, new(new(0, 0, raster.Width, raster.Height)));
        Array.ForEach(this.arcs, arc => index.Add(Around(arc, 1)));
    }

    /// <summary>The best ellipse through each arc that the earlier ones have left.</summary>
    public IEnumerable<Trace> Traces(CancellationToken cancellation)
    {
        foreach (Arc arc in arcs.Where(arc => !arc.IsSpent && arc.Turn * arc.Points.Length > LeastBend && arc.Points.Length >= LeastSeedPoints))
        {
            cancellation.ThrowIfCancellationRequested();
            Trace? best = Alone(arc);
            foreach (Arc partner in best?.Support > Complete ? [] : Partners(arc))
            {
                best = best is not null && partner.LiesOn(best.Outline) ? best : Better(best, Together(arc, partner), arc);
            }

            if (best is not null)
            {
                foreach (int item in best.Support > Spending ? index.Near(best.Outline.Bounds(1), near) : [])
                {
                    arcs[item].IsSpent |= arcs[item].Sign == best.Sign && arcs[item].LiesOn(best.Outline);
                }

                yield return best;
            }
        }
    }

    private static PixelRegion Around(Arc arc, double reach) => Outline.Circle(arc.Middle.X, arc.Middle.Y, reach).Bounds(0);

    /// <summary>A later trace has more freedom, so it must explain clearly more.</summary>
    private static Trace? Better(Trace? first, Trace? second, Arc arc) =>
        second is not null && Math.Abs(second.Outline.SignedDistance(arc.Middle.X, arc.Middle.Y)) < 1 && !(second.Worth < 1.05 * first?.Worth) ? second : first;

    private Trace? Alone(Arc arc)
    {
        cloud.Clear();
        cloud.Add(arc.Points, 2 * PointsOfEach);
        Trace? round = cloud.Circle() is Outline circle && cloud.Misfit(circle) < 1.5 * Arc.LargestMisfit ? tracer.Grow(circle, arc.Sign, isCircle: true) : null;
        Trace? best = Better(round, round?.Coverage > 0.35 ? tracer.Grow(round.Outline, arc.Sign, isCircle: false) : null, arc);
        return arc.Turn > EllipseTurn && !(best?.Support > Complete) ? Better(best, tracer.Grow(arc.Outline, arc.Sign, isCircle: false), arc) : best;
    }

    private Trace? Together(Arc arc, Arc partner)
    {
        cloud.Clear();
        cloud.Add(arc.Points, PointsOfEach);
        cloud.Add(partner.Points, PointsOfEach);
        return cloud.Ellipse() is Outline outline && cloud.Misfit(outline) < 1.2 * Arc.LargestMisfit ? tracer.Grow(outline, arc.Sign, isCircle: false) : null;
    }

    /// <summary>Those that look largest from the arc.</summary>
    private Arc[] Partners(Arc arc)
    {
        List<(Arc Arc, double Size)> best = new(MostPartners + 1);
        foreach (int item in index.Near(Around(arc, Math.Min(PartnerReach * arc.Points.Length, FarthestPartner))))
        {
            Arc other = arcs[item];
            if (other != arc && other.Sign == arc.Sign && !other.IsSpent && arc.Faces(other) && other.Faces(arc))
            {
                (double dx, double dy, int place) = (other.Middle.X - arc.Middle.X, other.Middle.Y - arc.Middle.Y, best.Count);
                double size = other.Points.Length / (arc.Points.Length + Math.Sqrt(dx * dx + dy * dy));
                while (place > 0 && best[place - 1].Size < size)
                {
                    place--;
                }

                best.Insert(place, (other, size));
                CollectionsMarshal.SetCount(best, Math.Min(best.Count, MostPartners));
            }
        }

        return [.. best.Select(partner => partner.Arc)];
    }
}
