using MathNet.Numerics.Statistics;

namespace EllipseFit.Tracking;

/// <summary>What size and flux say about whether two points are one object: how much they change along a track, against how much objects differ.</summary>
/// <param name="SizeWeight">The share of the size's evidence that the flux's does not already hold.</param>
internal sealed record Likeness(Likeness.Scatter Size, Likeness.Scatter Flux, double SizeWeight)
{
    // An object may change at any time, as when it blinks or another passes.
    private const double Changeable = 0.02;

    // In logarithms: the change that is assumed of one link, before any is seen.
    private const double FirstGuess = 0.2;

    /// <param name="same">The two ends of links.</param>
    /// <param name="different">Pairs of objects.</param>
    public static Likeness Learn(IReadOnlyList<(TrackPoint, TrackPoint)> same, IReadOnlyList<(TrackPoint, TrackPoint)> different)
    {
        Scatter Of(Func<TrackPoint, double> feature)
        {
            double[] changes = Changes(same, feature);
            double along = double.Hypot(Spread(changes), FirstGuess / Math.Sqrt(1 + changes.Length));
            return new(along, Math.Max(along, Spread(Changes(different, feature))));
        }

        return new(Of(point => point.LogSize), Of(point => point.LogFlux), 1 - Math.Max(Shared(same), Shared(different)));
    }

    /// <summary>How many times likelier the two are to look as they do if they are one object.</summary>
    public double Odds(in TrackPoint from, in TrackPoint to)
    {
        (double size, double flux) = (Size.Odds(to.LogSize - from.LogSize), Flux.Odds(to.LogFlux - from.LogFlux));
        return from.Sign * to.Sign < 0 ? 0 : Changeable + (1 - Changeable) * flux * (flux == 1 || size == 1 ? size : Math.Pow(size, SizeWeight));
    }

    private static double[] Changes(IEnumerable<(TrackPoint From, TrackPoint To)> pairs, Func<TrackPoint, double> feature) =>
        [.. pairs.Select(pair => Math.Abs(feature(pair.To) - feature(pair.From))).Where(double.IsFinite)];

    /// <summary>The scale of a Student distribution of four degrees with this median.</summary>
    private static double Spread(double[] changes) => changes.Length == 0 ? 0 : changes.Median() / 0.741;

    /// <summary>The squared correlation of the changes in size and in flux.</summary>
    private static double Shared(IEnumerable<(TrackPoint From, TrackPoint To)> pairs)
    {
        (double both, double sizes, double fluxes) = (0, 1e-12, 1e-12);
        foreach ((TrackPoint from, TrackPoint to) in pairs)
        {
            (double size, double flux) = (to.LogSize - from.LogSize, to.LogFlux - from.LogFlux);
            (both, sizes, fluxes) = double.IsFinite(size + flux) ? (both + size * flux, sizes + size * size, fluxes + flux * flux) : (both, sizes, fluxes);
        }

        return both * both / (sizes * fluxes);
    }

    /// <summary>The scales of one feature's differences, along a track and between objects.</summary>
    internal readonly record struct Scatter(double Along, double Between)
    {
        /// <summary>The ratio of two Student densities of four degrees; 1 for a feature that is unknown.</summary>
        public double Odds(double change)
        {
            double ratio = (4 + change * change / (Between * Between)) / (4 + change * change / (Along * Along));
            return double.IsNaN(change) ? 1 : Between / Along * ratio * ratio * Math.Sqrt(ratio);
        }
    }
}
