using EllipseFit.Geometry;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Detection.Spots;

/// <summary>The shape that a frame's well-measured spots have: for point sources, that of the optics.</summary>
/// <param name="Spread">How much they really differ from it, as a share of the radius.</param>
internal sealed record CommonShape(Outline Outline, double Spread)
{
    private const int LeastSpots = 5;

    // As shares of the radius: the error of a size that counts, and the spread up to which the spots are all points.
    private const double LargestError = 0.12, PointSpread = 0.12;

    public bool IsOfPoints => Spread < PointSpread;

    /// <summary>Null where the spots are too few.</summary>
    public static CommonShape? Of(IEnumerable<SpotMeasurement> fits)
    {
        SpotMeasurement[] sharp = [.. fits.Where(fit => fit.Termination == Numerics.Termination.Converged && fit.ErrorOf(2) + fit.ErrorOf(4) < 2 * LargestError * fit.Spot.Outline.Radius)];
        if (sharp.Length < LeastSpots)
        {
            return null;
        }

        // Blends and galaxies are only ever larger, so the smaller half shows the spread.
        double Median(Func<Outline, double> number) => sharp.Select(fit => number(fit.Spot.Outline)).Median();
        Outline common = new(0, 0, Median(outline => outline.Sxx), Median(outline => outline.Sxy), Median(outline => outline.Syy));
        double scatter = (Median(outline => outline.Radius) - sharp.Select(fit => fit.Spot.Outline.Radius).Quantile(0.2)) / 0.84;
        double noise = sharp.Select(fit => (fit.ErrorOf(2) + fit.ErrorOf(4)) / 3).Median();
        return common.IsValid ? new(common, Math.Max(0.02, Math.Sqrt(Math.Max(0, scatter * scatter - noise * noise)) / common.Radius)) : null;
    }

    /// <summary>Whether a spot has this shape, as far as its errors can tell. A real spot's best Gaussian varies a little with its brightness.</summary>
    public bool Describes(SpotMeasurement fit) => (fit.Spot.Outline with { X = 0, Y = 0 }).DistanceTo(Outline)
        < (0.1 + 3 * Spread) * Outline.Radius + Math.Min(3 * Math.Max(fit.ErrorOf(2), fit.ErrorOf(4)), 0.5 * Outline.Radius);
}
