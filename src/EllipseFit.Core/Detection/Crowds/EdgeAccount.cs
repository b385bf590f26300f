using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;

namespace EllipseFit.Detection.Crowds;

/// <summary>A quick sample of a frame's edges, to see whether its fits leave any worth searching.</summary>
internal static class EdgeAccount
{
    private const int FewestPlaces = 512, PixelsForPlace = 200;

    // In deviations of the smoothed noise. Its slope is a third as large, so noise alone never counts as an edge.
    private const double AboveNoise = 2.5;

    // Of the slopes of all edges.
    private const double LargestRest = 0.015;

    public static bool IsSettled(Pyramid pyramid, Solution[] solutions)
    {
        (Raster level, FitIndex found) = (pyramid.Levels[0], new(solutions.Where(solution => solution.Estimate.HasCenter), pyramid.Area, ReachOf));

        // A gap between things, taken for a thing, explains their edges too.
        if (found.Fits.Exists(fit => !fit.Estimate.IsUsable && found.Near(fit.Answer.Outline, 0).Count(other => other.Sign != fit.Sign) >= 2))
        {
            return false;
        }

        (double edges, double rest) = (0, 0);
        for (int i = 0; i < Math.Max(FewestPlaces, pyramid.Area.Count / PixelsForPlace); i++)
        {
            (double across, double down) = CalmSlopes.Place(i);
            (int column, int row) = ((int)(across * level.Width), (int)(down * level.Height));
            (int x, int y) = (level.Area.X + column, level.Area.Y + row);
            if (CalmSlopes.SlopeAt(level, column, row) is var slope && slope > LeastSlope(pyramid, x, y))
            {
                edges += slope;
                rest += found.Near(Outline.Circle(x, y, 0.5), 0).Exists(fit => fit.Answer.Outline.SignedDistance(x, y) < ReachOf(fit.Answer)) ? 0 : slope;
            }
        }

        return rest <= LargestRest * edges;
    }

    /// <summary>On the first level, of an edge near a point.</summary>
    public static double LeastSlope(Pyramid pyramid, double x, double y) => AboveNoise * pyramid.Levels[0].NoiseGain * pyramid.NoiseAt(x, y);

    private static double ReachOf(ObjectParameters fit) => 2.5 * fit.EdgeWidth + 1 + fit.Wall / 2;
}
