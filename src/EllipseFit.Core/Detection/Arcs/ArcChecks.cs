using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Uncertainty;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Detection.Arcs;

/// <summary>Whether an open arc tells its outline, and how well. These stand in for the checks of how much of a closed one shows.</summary>
internal static class ArcChecks
{
    // In degrees: any smooth curve is an arc for less than this. An ellipse needs more, as it can bend to follow more.
    private const double LeastCircleTurn = 20, LeastEllipseTurn = 60;

    // In degrees: an edge that follows the outline this far is that shape, and where it drifts off is form.
    private const double AmpleTurn = 225;

    // As a share of a semi-axis: with a larger error the likelihood is far from a parabola.
    private const double LargestError = 0.05;

    // In edge widths: blur rounds a sharp corner to a radius of about three, and more where it is blunt.
    private const double LeastRadius = 5, LeastLength = 8;

    // In its own pixels: how much a level of the search smooths an edge.
    private const double LevelWidth = 1.2;

    private const int Blocks = 12;

    private static readonly Check Short = VisibilityChecks.InFrame with
    {
        Measure = "the angle through which the arc turns, in degrees",
        Advice = "Give -Shape Circle if it is one, show more of the arc, or magnify more.",
    };

    private static readonly Check Open = Short with { Measure = "the error of a semi-axis, as a share of it" };

    private static readonly Check Corner = Short with { Measure = "the radius or the length of what may be a blurred corner, in pixels" };

    private static readonly Check Drifting = ShapeChecks.Misshapen with
    {
        Measure = "the edge drifts off the outline, with no corner or tangent where the arc would end",
        Advice = "Its curvature changes along it. Try another -Shape, a -Region round the part that you mean, or no -Arc for a closed edge.",
    };

    public static Estimate Judge(Estimate estimate, OpenArc arc, double edgeWidth)
    {
        double scale = Roughness(estimate, arc, Math.Min((int)(3 * double.Hypot(edgeWidth / arc.Bin, LevelWidth)) + 2, arc.Places.Length / 4));
        estimate = estimate with { Covariance = Array.ConvertAll(estimate.Covariance, value => scale * value) };
        (Outline outline, double[] jacobian) = (estimate.Outline, OutlineJacobians.ToEllipse(estimate.Outline));
        double ErrorOf(int row, double axis) => Math.Sqrt(FlatMatrix.Variance(jacobian.AsSpan(row * Outline.Size, Outline.Size), estimate.Covariance)) / axis;
        (Check, (double, double)?)[] checks =
        [
            (Drifting, arc.HasVagueEnd && double.RadiansToDegrees(arc.Turn) < AmpleTurn ? (double.NaN, double.NaN) : null),
            (Short, Check.NotAbove(double.RadiansToDegrees(arc.Turn), estimate.DegreesOfFreedom < Outline.Size ? LeastCircleTurn : LeastEllipseTurn)),
            (Open, Check.Above(Math.Max(ErrorOf(2, outline.SemiMajorAxis), ErrorOf(3, outline.SemiMinorAxis)), LargestError)),
            (Corner, Check.NotAbove(outline.Radius, LeastRadius * edgeWidth) ?? Check.NotAbove(arc.Length, LeastLength * edgeWidth)),
        ];
        return arc.IsClosed ? estimate : estimate.FailEach(checks);
    }

    /// <summary>
    /// By how much the variances must grow for an edge that is not quite the outline. A closed fit reads that from long waves round
    /// the outline, which an arc's fit takes up, so here it comes from the edge's mean offsets along a dozen pieces.
    /// </summary>
    /// <param name="margin">The places at each end that a corner's blur may bend.</param>
    private static double Roughness(Estimate estimate, OpenArc arc, int margin)
    {
        (double X, double Y)[] points = [.. arc.Places.Zip(arc.Offsets, (place, offset) => place.Along(offset)).Take(margin..^margin).Where(point => double.IsFinite(point.X))];
        (double X, double Y)[][] pieces = [.. points.Chunk(points.Length / Blocks + 1)];
        double[] offsets = Array.ConvertAll(pieces, piece => piece.Average(point => estimate.Outline.SignedDistance(point.X, point.Y)));
        double variance = pieces.Select(piece => piece[piece.Length / 2])
            .Sum(point => FlatMatrix.Variance(OutlineNormal.Nearest(estimate.Outline, point.X, point.Y).Slopes(), estimate.Covariance));

        // Over the pieces, the variances of a least-squares curve add up to one piece's for each of its parameters.
        return double.MaxNumber(1, offsets.Variance() * (offsets.Length - 1) / Math.Max(offsets.Length - estimate.DegreesOfFreedom, 1) * estimate.DegreesOfFreedom / variance);
    }
}
