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

    public static bool IsSettled(Pyramid pyramid, Solution[] solutions)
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

        List<(int X, int Y, float Slope)> edges = Edges(pyramid);
        double rest = LargestRest * edges.Sum(edge => (double)edge.Slope);
        foreach ((int x, int y, float slope) in edges)
        {
            rest -= found.Near(Outline.Circle(x, y, 0.5), 0).Any(fit => fit.Answer.Outline.SignedDistance(x, y) < ReachOf(fit.Answer)) ? 0 : slope;
            if (rest < 0)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>On the first level, of an edge near a point.</summary>
    public static double LeastSlope(Pyramid pyramid, double x, double y) => AboveNoise * pyramid.Levels[0].NoiseGain * pyramid.NoiseAt(x, y);

    [MethodImpl(Lanes.Hot)]
    private static List<(int X, int Y, float Slope)> Edges(Pyramid pyramid)
    {
        (Raster level, List<(int X, int Y, float Slope)> edges) = (pyramid.Levels[0], []);
        for (int i = 0; i < Math.Max(FewestPlaces, pyramid.Area.Count / PixelsForPlace); i++)
        {
            (double across, double down) = CalmSlopes.Place(i);
            (int column, int row) = ((int)(across * level.Width), (int)(down * level.Height));
            if (CalmSlopes.SlopeAt(level, column, row) is var slope && slope > AboveNoise * level.NoiseGain * pyramid.NoiseNear(column, row))
            {
                edges.Add((level.Area.X + column, level.Area.Y + row, slope));
            }
        }

        return edges;
    }

    private static double ReachOf(ObjectParameters fit) => 2.5 * fit.EdgeWidth + 1 + fit.Wall / 2;
}
