using EllipseFit.Geometry;
using EllipseFit.Optics;
using EllipseFit.Sensing;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Metrology;

/// <summary>Leaves out stray points, up to nearly half of them: Rousseeuw's least median of squares, and then fits of what lies near.</summary>
internal static class PointScreen
{
    // Of five points drawn from half strays, all are good in one draw of 32.
    private const int Draws = 600, MostJudged = 400, Finalists = 4, MostRounds = 10;

    // In standard deviations: noise passes this in one point of two thousand, so what is left keeps its spread.
    private const double Stray = 3.5;

    /// <param name="error">Of the points, where it is known.</param>
    /// <returns>The points that are kept, and an outline near theirs.</returns>
    public static ((double X, double Y)[] Kept, Outline Start) Run((double X, double Y)[] points, Shape shape, Outline start, double? error, CancellationToken cancellation)
    {
        (int free, Random random) = (2 + shape.SizeCount, RandomSource.For(0, 0));
        (double X, double Y)[] judged = points.Length > MostJudged ? random.GetItems(points, MostJudged) : [.. points];
        double Spread(Outline outline) =>
            ArrayStatistics.OrderStatisticInplace(Array.ConvertAll(judged, point => Math.Abs(OrthogonalFit.DistanceOf(outline, point))), (judged.Length + free + 1) / 2);
        Outline? Draw(int _)
        {
            cancellation.ThrowIfCancellationRequested();
            random.Shuffle(judged);
            return OrthogonalFit.Start(judged[..free], shape);
        }

        Outline Improve(Outline outline) => OrthogonalFit.Of(Within(judged, outline, 2 * Spread(outline)), shape, outline, 0, cancellation).Outline;
        Outline best = Enumerable.Range(0, Draws).Select(Draw).OfType<Outline>().Append(start).ToArray().OrderBy(Spread).Take(Finalists).Select(Improve).MinBy(Spread);

        // Among few points, the best of many draws fits its half far too well.
        double deviation = 1.48 * Spread(best) * (1 + 5.0 / Math.Max(judged.Length - free, 1));
        (double X, double Y)[] kept = [];
        for (int round = 0; round < MostRounds && Within(points, best, Stray * Math.Max(deviation, error ?? 0)) is var near && !near.SequenceEqual(kept); round++)
        {
            OrthogonalFit fit = OrthogonalFit.Of(kept = near, shape, best, 0, cancellation);
            (best, deviation) = (fit.Outline, kept.Length > free ? Math.Sqrt(fit.SumOfSquares / (kept.Length - free)) * PointChecks.Student(kept.Length - free) : deviation);
        }

        return kept.Length > free ? (kept, best) : (points, start);
    }

    private static (double X, double Y)[] Within((double X, double Y)[] points, Outline outline, double limit) =>
        Array.FindAll(points, point => Math.Abs(OrthogonalFit.DistanceOf(outline, point)) <= Math.Max(limit, PointChecks.Rounding));
}
