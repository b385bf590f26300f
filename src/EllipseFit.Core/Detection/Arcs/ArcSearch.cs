using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Arcs;

/// <summary>Finds the open arcs of a frame. Each edge is judged on the finest level that shows it clearly, since a coarse one rounds every corner.</summary>
/// <param name="isNear">Whether a point of the frame may be on the wanted arc.</param>
internal sealed class ArcSearch(Pyramid pyramid, FitSetup setup, Func<double, double, bool> isNear, CancellationToken cancellation)
{
    private const int MostSeeds = 24, SeedPoints = 32;

    // In a level's pixels: a smaller circle is a blurred corner, and a run that bulges less is straight.
    private const double LeastRadius = 4.5, LeastBulge = 0.8, LargestMisfit = 0.35;

    // A chain is clear if it is this long, and its points scatter by less than this.
    private const int ClearLength = 40;
    private const double ClearScatter = 0.1;

    // The side of the cells in which clear edges are remembered, in a level's pixels.
    private const int Cell = 2;

    private readonly PointCloud cloud = new();
    private HashSet<(int X, int Y)> judged = [];

    private bool IsCircle => setup.Shape.Nearest(new(0, 0, 2, 0, 1)).HalfDifference == 0;

    public List<OpenArc> Run()
    {
        List<OpenArc> found = [];
        foreach (Raster raster in pyramid.Levels.TakeWhile(level => Math.Min(level.Width, level.Height) > 2 * LeastRadius))
        {
            using Arena.Scope scope = Arena.Current.Open();
            EdgeMap map = new(Arena.Current, pyramid, raster, setup.Interior.HasWall, floor: 0, cancellation);
            (ArcTracer tracer, List<OpenArc> tried, int attempts) = (new(map), [], 0);
            foreach (Seed seed in SeedsOf(map).OrderByDescending(seed => seed.Prominence))
            {
                cancellation.ThrowIfCancellationRequested();
                if (tried.Exists(arc => Array.Exists(arc.Places, place => Math.Abs(place.X - seed.X) + Math.Abs(place.Y - seed.Y) < 3)))
                {
                    continue;
                }

                if (++attempts > MostSeeds)
                {
                    break;
                }

                if (Trace(tracer, seed) is OpenArc arc)
                {
                    tried.Add(arc);
                    arc = arc.ToFrame(raster);
                    found.AddRange(found.Exists(finer => Repeats(arc, finer)) ? [] : [arc]);
                }
            }
        }

        return found;
    }

    private static bool Repeats(OpenArc arc, OpenArc finer) =>
        !finer.HasVagueEnd && finer.Length > 0.7 * arc.Length && Array.Exists(finer.Places, place => double.Hypot(place.X - arc.Middle.X, place.Y - arc.Middle.Y) < 2 * arc.Bin);

    private static double Scatter(ReadOnlySpan<EdgePoint> chain)
    {
        double sum = 0;
        for (int i = 2; i < chain.Length - 2; i++)
        {
            sum += Math.Abs((chain[i - 2].X + chain[i + 2].X - 2 * chain[i].X) * chain[i].NormalX + (chain[i - 2].Y + chain[i + 2].Y - 2 * chain[i].Y) * chain[i].NormalY);
        }

        // The mean size of a normal variable is 0.8 of its spread, and a bend has six times a point's variance.
        return sum / (chain.Length - 4) / (0.8 * Math.Sqrt(6));
    }

    /// <summary>An ellipse bends to follow a circle into its tangents, so it must go much further than the circle to be believed.</summary>
    private OpenArc? Trace(ArcTracer tracer, Seed seed)
    {
        OpenArc? grown = tracer.Grow(seed.Circle, (seed.X, seed.Y), seed.Sign, isCircle: true), circle = tracer.Settle(grown, isCircle: true);
        OpenArc? ellipse = tracer.Settle(tracer.Regrow(grown, isCircle: false), isCircle: false);
        if (IsCircle)
        {
            // Round its tip or its flank, an ellipse passes for a circle.
            bool isEllipse = circle is not null && ellipse is { HasVagueEnd: false } && ellipse.Length > 2 * circle.Length && ellipse.Turn > 1.5 * circle.Turn
                && ellipse.Misfit < 2 * circle.Misfit;
            return isEllipse ? circle! with { HasVagueEnd = true } : circle;
        }

        return circle is null || (circle.HasVagueEnd && ellipse is not null) || ellipse?.Turn > 1.3 * circle.Turn || (ellipse?.Turn > 0.9 * circle.Turn && ellipse.Misfit < 0.7 * circle.Misfit) ? ellipse : circle;
    }

    /// <summary>Pieces of chains, of every length, that a circle follows.</summary>
    private List<Seed> SeedsOf(EdgeMap map)
    {
        (List<Seed> seeds, List<(int X, int Y)> clear) = ([], []);
        (int, int) CellOf(EdgePoint point) => ((int)point.X / Cell, (int)point.Y / Cell);
        bool IsJudged((int X, int Y) cell) => Enumerable.Range(0, 9).Any(i => judged.Contains((cell.X + i % 3 - 1, cell.Y + i / 3 - 1)));
        for (Chains chains = new(Arena.Current, map); chains.Next(ArcTracer.LeastPlaces) is { IsEmpty: false } chain;)
        {
            cancellation.ThrowIfCancellationRequested();
            EdgePoint[] points = [.. chain];
            if (2 * points.Count(point => IsJudged(CellOf(point))) > points.Length)
            {
                continue;
            }

            clear.AddRange(chain.Length >= ClearLength && Scatter(chain) < ClearScatter ? points.Select(CellOf) : []);
            for (int length = chain.Length; length >= ArcTracer.LeastPlaces; length = length * 2 / 3)
            {
                for (int first = 0; first + length <= chain.Length; first += length / 3)
                {
                    seeds.AddRange(SeedOf(chain.Slice(first, length), map.Raster) is Seed seed ? [seed] : []);
                }
            }
        }

        judged = [.. judged.Concat(clear).Select(cell => (cell.X / 2, cell.Y / 2))];
        return seeds;
    }

    private Seed? SeedOf(ReadOnlySpan<EdgePoint> run, Raster raster)
    {
        (EdgePoint middle, double bulge) = (run[run.Length / 2], Arc.Bulge(run).Distance);
        if (bulge < LeastBulge || (raster.ToFrame(middle.X, middle.Y) is var (x, y) && !isNear(x, y)))
        {
            return null;
        }

        cloud.Clear();
        cloud.Add(run, SeedPoints);
        if (cloud.Circle() is not { Radius: > LeastRadius } circle || cloud.Misfit(circle) > Math.Min(LargestMisfit, bulge / 8))
        {
            return null;
        }

        int sign = middle.Ridge != 0 ? middle.Ridge : Math.Sign((circle.X - middle.X) * middle.NormalX + (circle.Y - middle.Y) * middle.NormalY);
        return sign * setup.Sign < 0 ? null : new(circle, middle.X, middle.Y, sign, bulge * middle.Strength);
    }

    private readonly record struct Seed(Outline Circle, double X, double Y, int Sign, double Prominence);
}
