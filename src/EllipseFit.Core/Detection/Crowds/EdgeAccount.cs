using System.Runtime.CompilerServices;
using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Crowds;

/// <summary>A quick sample of a frame's edges, to see whether its fits leave any worth searching.</summary>
internal static class EdgeAccount
{
    private const int FewestPlaces = 512, PixelsForPlace = 200;

    // In deviations of the smoothed noise. Its slope is a third as large, so noise alone never counts as an edge.
    private const double AboveNoise = 2.5;

    // Of the slopes of all edges.
    private const double LargestRest = 0.015;

    // Of the highest contrast.
    private const double Faint = 0.1;

    public static bool IsSettled(Pyramid pyramid, Solution[] solutions, Workers workers)
    {
        FitIndex found = new(solutions.Where(solution => solution.Estimate.HasCenter), pyramid.Area, ReachOf);

        // A gap between things, taken for a thing, explains their edges too.
        if (found.Fits.Exists(fit => !fit.Estimate.IsUsable && found.Near(fit.Answer.Outline, 0).Count(other => other.Sign != fit.Sign) >= 2))
        {
            return false;
        }

        // The strong edges rule the sum, which says nothing of the texture around a faint thing.
        double faint = Faint * found.Fits.Select(fit => Math.Abs(fit.Answer.Contrast)).DefaultIfEmpty().Max();
        if (found.Fits.Exists(fit => fit is { Estimate.IsUsable: true, ResidualsAreNoise: false } && Math.Abs(fit.Answer.Contrast) < faint))
        {
            return false;
        }

        int places = Math.Max(FewestPlaces, pyramid.Area.Count / PixelsForPlace);
        (double All, double Unexplained)[] sums = workers.Map((places + FewestPlaces - 1) / FewestPlaces, lot => AddUp(pyramid, found, lot * FewestPlaces, Math.Min((lot + 1) * FewestPlaces, places)));
        return !(sums.Sum(sum => sum.Unexplained) > LargestRest * sums.Sum(sum => sum.All));
    }

    /// <summary>On the first level, of an edge near a point.</summary>
    public static double LeastSlope(Pyramid pyramid, double x, double y) => AboveNoise * pyramid.Levels[0].NoiseGain * pyramid.NoiseAt(x, y);

    /// <summary>The slopes of the edges at some of the sample's places.</summary>
    [MethodImpl(Lanes.Hot)]
    private static (double All, double Unexplained) AddUp(Pyramid pyramid, FitIndex found, int first, int end)
    {
        (Raster level, double all, double unexplained) = (pyramid.Levels[0], 0, 0);
        for (int i = first; i < end; i++)
        {
            (double across, double down) = CalmSlopes.Place(i);
            (int column, int row) = ((int)(across * level.Width), (int)(down * level.Height));
            if (CalmSlopes.SlopeAt(level, column, row) is var slope && slope > AboveNoise * level.NoiseGain * pyramid.NoiseNear(column, row))
            {
                (all, unexplained) = (all + slope, unexplained + (IsExplained(found, level.Area.X + column, level.Area.Y + row) ? 0 : slope));
            }
        }

        return (all, unexplained);
    }

    private static bool IsExplained(FitIndex found, int x, int y) => Array.Exists(found.Near(Outline.Circle(x, y, 0.5), 0), fit => fit.Answer.Outline.SignedDistance(x, y) < ReachOf(fit.Answer));

    private static double ReachOf(ObjectParameters fit) => 2.5 * fit.EdgeWidth + 1 + fit.Wall / 2;
}
