using EllipseFit.Numerics;

namespace EllipseFit.Detection.Spots;

/// <summary>Whether a fitted spot is a source of its own, or only noise, a defect, or a part of another.</summary>
internal sealed class SpotRules(SpotField field, SpotCatalog catalog, MatchedFilter filter, SpotFitter fitter)
{
    /// <summary>In contours that touch: nearer than this, two Gaussians are just one thing of another shape.</summary>
    public const double LeastSeparation = 0.3;

    /// <summary>The same for spots of opposite signs, where the weaker is the other's misfit.</summary>
    public const double LeastOpposed = 1.2;

    /// <summary>Nearer than this, no clear dip parts two spots. Enough such Gaussians can mimic any beam.</summary>
    public const double Blended = 0.8;

    // In deviations: the light beside the brightest pixel, and the flux once the neighbours may move too.
    private const double LeastSpill = 3.3, LeastInCompany = 3;

    // What a brighter neighbour leaves unexplained must be this much fainter than the spot.
    private const double MostClutter = 0.2;

    // Diffraction rings stay under half of this share of the peak, over the cube of the distance in radii.
    private const double Rings = 0.3;

    /// <summary>The frame's common shape, once it is known.</summary>
    public CommonShape? Common { get; set; }

    /// <summary>Whether a spot is no brighter than the diffraction rings of another could be.</summary>
    public static bool MayBeRingOf(Spot spot, SpotMeasurement bright, double leniency = 1) =>
        Math.Abs(spot.Peak / bright.Spot.Peak) < leniency * Rings / Math.Pow(Math.Max(2, bright.Spot.Outline.RelativeRadius(spot.Outline.X, spot.Outline.Y)), 3);

    /// <summary>
    /// In deviations. A frame holds n spots of a size, and the highest of n normal scores has a square of about 2 ln n. The rest
    /// allows for the freedom of size and shape, and keeps false alarms to about one frame in thirty.
    /// </summary>
    public double Threshold(Spot spot) => Math.Sqrt(2 * Math.Log(1 + field.Area.Count / Math.Clamp(spot.Outline.SemiMinorAxis * spot.Outline.SemiMinorAxis, 1, 16)) + 11.5);

    /// <summary>In deviations of a normal score that is as rare.</summary>
    public double Significance(SpotMeasurement fit)
    {
        // Photons cluster more often than normal noise does. This is Poisson's deviance, for the sky's skew.
        double texture = filter.TextureAt(fit.Spot.Outline).Local, score = fit.OverNoise / texture;
        double excess = Math.Max(1e-3, fit.Spot.Flux > 0 ? score * fit.Survey.Peakedness * fitter.Sky.Grain / (texture * Math.Sqrt(fit.Noise.Sky)) : 0);
        return score * Math.Sqrt(2 * ((1 + excess) * Math.Log(1 + excess) - excess)) / excess;
    }

    /// <param name="leniency">The share of each limit that is asked, while the noise and the neighbours are not yet known well.</param>
    public bool Holds(Source source, double leniency = 1) => Holds(source.Fit!, source.Start, [.. Neighbors(source.Fit!, [source])], leniency);

    /// <summary>Whether every one of a group would hold with new fits, once some other sources are gone.</summary>
    public bool AllHold(Source[] group, SpotMeasurement[] fits, Source[] replaced) => group.Zip(fits).All(pair => pair.Second.Termination == Termination.Converged
        && Holds(pair.Second, pair.First.Start, [.. Neighbors(pair.Second, [.. group, .. replaced]), .. fits.Where(other => !ReferenceEquals(other, pair.Second))], 1));

    private IEnumerable<SpotMeasurement> Neighbors(SpotMeasurement fit, Source[] except) =>
        catalog.Near(fit.Spot.Outline.Resize(2)).Where(other => !except.Contains(other)).Select(other => other.Fit).OfType<SpotMeasurement>();

    private bool Holds(SpotMeasurement fit, Spot start, SpotMeasurement[] neighbors, double leniency) =>
        !fitter.HasRunAway(fit.Spot, start) && Significance(fit) > leniency * Threshold(fit.Spot) && (fit.Survey.SpillOverNoise > leniency * LeastSpill || fit.Survey.IsClipped)
        && (!fit.HasCompany || Math.Abs(fit.Spot.Flux) > leniency * LeastInCompany * fit.ErrorOf(SpotMeasurement.FluxAt))
        && !Array.Exists(neighbors, other => other.Spot.Strength > fit.Spot.Strength && IsPartOf(fit, other, leniency));

    private bool IsPartOf(SpotMeasurement fit, SpotMeasurement stronger, double leniency)
    {
        (Spot spot, Spot other) = (fit.Spot, stronger.Spot);
        if (!SpotCatalog.AreAlikeInSize(spot, other))
        {
            return other.Outline.Radius > spot.Outline.Radius && leniency * fit.Survey.Clutter > MostClutter;
        }

        // A blend is believed of a point source with another or with a galaxy, or of two Gaussians that leave only noise.
        double separation = spot.Separation(other);
        bool IsPointWith(SpotMeasurement one, SpotMeasurement another) =>
            Common is { IsOfPoints: true } && Common.Describes(one) && (Common.Describes(another) || another.Spot.Outline.Radius > 1.5 * one.Spot.Outline.Radius);
        bool arePoints = IsPointWith(fit, stronger) || IsPointWith(stronger, fit);
        return !(separation > (spot.Flux * other.Flux < 0 ? LeastOpposed : LeastSeparation))
            || (leniency == 1 && separation < Blended && !arePoints && (fit.Survey.IsRough || stronger.Survey.IsRough))
            || (arePoints ? 0.5 : 1) * leniency * fit.Survey.Clutter > MostClutter
            || (stronger.Survey.IsRough && MayBeRingOf(spot, stronger, leniency));
    }
}
