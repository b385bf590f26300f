using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Detection.Spots;

/// <summary>
/// Finds a frame's spots in rounds: the filter's peaks are fitted and their light is taken out, which shows the fainter ones
/// and the true noise. It runs in one fixed order, on one thread.
/// </summary>
internal sealed class SpotSearch
{
    private const int MostRounds = 5;

    // So many spots are no beam's lobes, so they show the common shape even if few of them are alone.
    private const int Multitude = 30;

    // The filter is less keen than a fit, so it lets through what is this much under the threshold.
    private const double FilterShare = 0.82;

    // As shares of the radius: how far a shape may be from the frame's common one, and from a circle.
    private const double CommonSpread = 0.35, FreeSpread = 0.6;

    private readonly MatchedFilter filter;
    private readonly CancellationToken cancellation;
    private readonly Dictionary<(int, int), double> tried = [];

    public SpotSearch(Observation observation, PixelRegion area, CancellationToken cancellation)
    {
        (Field, this.cancellation) = (new(observation, area), cancellation);
        (filter, Catalog) = (new(Field), new(Field));
        SkyNoise sky = SkyNoise.Of(Field, cancellation);
        HotPixels.LeaveOut(Field, sky, cancellation);
        Fitter = new(Field, filter, sky, cancellation);
        Rules = new(Field, Catalog, filter, Fitter);
    }

    public SpotField Field { get; }

    public SpotCatalog Catalog { get; }

    public SpotFitter Fitter { get; }

    public SpotRules Rules { get; }

    public CommonShape? Common => Rules.Common;

    private double LeastThreshold => Rules.Threshold(new(Outline.Circle(0, 0, Field.Area.Width), 1));

    public void Run()
    {
        List<Peak> peaks = filter.Scan(Fitter.Sky, FilterShare * LeastThreshold, cancellation);
        Seed(peaks);
        Sweep(_ => true, leniency: 0);
        if (Catalog.Sources.MaxBy(source => source.Spot.Strength) is { Fit.Survey.Photon.Information: 0 } beam)
        {
            Sweep(source => source == beam, leniency: 0, isFinal: true);
        }

        for (int round = 1; round <= MostRounds && (round == 1 || Catalog.Sources.Count > 0); round++)
        {
            peaks = Catalog.Sources.Count > 0 ? Rescan(round) : peaks;
            int before = Catalog.Sources.Count;
            Sweep(source => (round == 1 && !IsSettled(source)) || !Rules.Holds(source), leniency: round == 1 ? 0.7 : 1);

            if (round == 1 && Relax())
            {
                peaks = Rescan(round);
            }

            // Fits to a texture's own peaks smooth it, so it must be measured again without those that are dropped.
            bool hasChanged = Catalog.Sources.Count(source => Rules.Holds(source)) < 0.95 * before;
            hasChanged |= new Deblender(this).SplitAll();
            foreach (Peak peak in peaks.OrderByDescending(peak => Math.Abs(peak.Spot.Peak)))
            {
                hasChanged |= TryPeak(peak);
            }

            if (!hasChanged)
            {
                break;
            }
        }

        // The last fits set the errors, so they must have weighed the pixels as their own residuals ask.
        Sweep(_ => true, isFinal: true);
        Fitter.IsFinal = true;
        Catalog.Groups().ForEach(TryClippedSky);
    }

    /// <summary>Fits some sources together. The catalog keeps their light as it was.</summary>
    /// <param name="replaced">Sources whose light the group is to explain, besides its own.</param>
    /// <param name="accept">Sees the fits while the light is back in the field, and says whether to keep them.</param>
    public bool Refit(Source[] group, Source[] replaced, Func<SpotMeasurement[], bool>? accept = null)
    {
        Source[] listed = [.. group.Concat(replaced).Where(source => source.Fit is not null || accept is null)];
        Array.ForEach(listed, source => Field.Restore(source.Spot));
        bool isEven = Array.Exists(listed, source => source.Fit?.Survey.IsRough ?? true);
        (Spot[] spots, ShapePrior[] priors) = (Array.ConvertAll(group, source => source.Spot), Array.ConvertAll(group, PriorOf));
        SpotMeasurement[]? fits = Fitter.Fit(spots, priors, isEven);
        if (fits is not null && listed.Length > 0 && listed[0].Fit is not null && Array.Exists(fits, fit => fit.Survey.IsRough) != isEven)
        {
            fits = Fitter.Fit(Array.ConvertAll(fits, fit => fit.Spot), priors, !isEven);
        }

        if (fits is null || accept?.Invoke(fits) == false)
        {
            Array.ForEach(listed, source => Field.Explain(source.Spot));
            return false;
        }

        Array.ForEach(replaced, source => source.IsGone = true);
        foreach ((Source source, SpotMeasurement fit) in group.Zip(fits))
        {
            bool showsNoPhotons = fit.Survey.Photon.Information == 0 && source.Fit is not null;
            (source.Spot, source.Fit) = (fit.Spot, showsNoPhotons ? fit with { Survey = fit.Survey with { Photon = source.Fit!.Survey.Photon } } : fit);
            if (listed.Contains(source))
            {
                Field.Explain(fit.Spot);
            }
            else
            {
                Catalog.Add(source);
            }
        }

        return true;
    }

    /// <summary>
    /// Where no sky shows between the spots, it trades against all their widths at once, and each sweep goes only part of the
    /// way. So the crowd is swept until it stops growing as a whole. False if it had already.
    /// </summary>
    private bool Relax()
    {
        const int MostSweeps = 25;
        const double Growth = 0.001;
        bool IsHemmedIn(Source source) => Catalog.Near(source.Spot.Outline).Count(other => source.Spot.Separation(other.Spot) < 2) > 2;
        int sweeps = 0;
        for (bool isGrowing = Catalog.Sources.Count(IsHemmedIn) > Math.Max(8, 0.8 * Catalog.Sources.Count); isGrowing && sweeps < MostSweeps; sweeps++)
        {
            (Source Source, double Radius)[] before = [.. Catalog.Sources.Select(source => (source, source.Spot.Outline.Radius))];
            Sweep(_ => true, leniency: 0.7);
            isGrowing = before.Select(pair => Math.Log(pair.Source.Spot.Outline.Radius / pair.Radius)).Median() > Growth;
        }

        return sweeps > 0;
    }

    /// <summary>Whether its first fit will do until the last. A few spots must all be fitted again, to learn the noise from.</summary>
    private bool IsSettled(Source source) => Catalog.Sources.Count >= Multitude && !source.Fit!.Survey.IsRough && Catalog.Near(source.Spot.Outline).Count == 1;

    private ShapePrior PriorOf(Source source)
    {
        Outline own = source.Spot.Outline;
        return Common is not null && source.IsTied ? new(Common.Outline, Common.Spread)
            : Common is not null && own.SemiMajorAxis < 1.6 * Common.Outline.SemiMajorAxis && own.SemiMinorAxis > 0.4 * Common.Outline.SemiMinorAxis ? new(Common.Outline, CommonSpread + Common.Spread)
            : new(Outline.Circle(0, 0, Math.Max(1, source.Fit is null ? own.Radius : own.SemiMajorAxis / 2 + own.SemiMinorAxis / 2)), FreeSpread);
    }

    /// <summary>Measures the noise, the texture and the common shape on what is left, and gives its peaks.</summary>
    private List<Peak> Rescan(int round)
    {
        Fitter.Sky = round <= 2 ? SkyNoise.Of(Field, cancellation) : Fitter.Sky;
        return filter.Scan(Fitter.Sky, FilterShare * LeastThreshold, cancellation);
    }

    /// <summary>Starts a source on each plain peak of the stronger sign. Those in the shadow of another wait for the next round.</summary>
    private void Seed(List<Peak> peaks)
    {
        peaks = [.. peaks.Where(peak => peak.Spot.Flux * Field.Setup.Sign >= 0).OrderByDescending(peak => Math.Abs(peak.Spot.Peak))];
        (OutlineIndex index, List<Spot> taken, List<int> near) = (new(Field.Area), [], []);
        foreach ((Spot spot, _, double overNoise) in peaks.Where(peak => peak.Spot.Flux * peaks[0].Spot.Flux > 0))
        {
            // Where spots fill the frame they are its texture, so the highest are tried anyway.
            cancellation.ThrowIfCancellationRequested();
            bool standsOut = overNoise > FilterShare * Rules.Threshold(spot) * filter.TextureAt(spot.Outline).Local || (overNoise > 3 * LeastThreshold && spot.Peak / peaks[0].Spot.Peak > 0.3);
            if (standsOut && !index.Near(spot.Outline.Bounds(1), near).Exists(item =>
                spot.DistanceTo(taken[item]) < (taken[item].Peak / spot.Peak > 8 ? 3.5 * taken[item].Outline.Radius : 0) + 1.05 * Math.Max(spot.Outline.Radius, taken[item].Outline.Radius)))
            {
                taken.Add(spot);
                index.Add(spot.Outline.Resize(3.5).Bounds(1));
                Catalog.Add(new(spot));
            }
        }
    }

    /// <summary>Fits again each group that has a source that is due, drops those that do not hold, and learns from the rest.</summary>
    private void Sweep(Predicate<Source> isDue, double leniency = 1, bool isFinal = false)
    {
        Fitter.IsFinal = isFinal;
        foreach (Source[] whole in Catalog.Groups().Where(group => Array.Exists(group, isDue)))
        {
            for (Source[] group = whole; group.Length > 0;)
            {
                Source? worst = !Refit(group, []) ? group[^1]
                    : group.Where(source => !Rules.Holds(source, leniency)).MinBy(source => (!Fitter.HasRunAway(source.Spot, source.Start), source.Fit!.OverNoise));
                if (worst is null)
                {
                    break;
                }

                Catalog.Remove(worst);
                group = Array.FindAll(group, source => source != worst);
            }
        }

        Catalog.Tidy();
        Fitter.IsFinal = false;
        Fitter.Photons = Fitter.Photons.Learn(Catalog.Sources.Select(source => source.Fit!.Survey), PhotonNoise.Guess(Field, Fitter.Sky));
        Rules.Common = CommonShape.Of(Catalog.Sources.Where(source => !source.IsTied && !source.Fit!.HasCompany).Select(source => source.Fit!))
            ?? (Catalog.Sources.Count < Multitude ? null : CommonShape.Of(Catalog.Sources.Select(source => source.Fit!)));
    }

    /// <summary>A sky of zeros may be black, or may be clipped. Then it cuts a spot's wings off, which makes its top look flat.</summary>
    private void TryClippedSky(Source[] group)
    {
        SpotMeasurement open = group[0].Fit!;
        PixelRegion region = group.Aggregate(default(PixelRegion), (box, source) => box.Union(SpotWindow.Around(source.Spot.Outline.Resize(1.5)).Bounds(0))).Intersect(Field.Area);
        if (Field.Setup.Limits.PilesLow && open is { Spot.Flux: > 0, Survey: { Tails: < 0, IsClipped: false } } && open.Sky.Level < 0.02 * open.Spot.Peak)
        {
            Field.MarkLowest(region, PixelState.ClippedLow);
            if (!Refit(group, [], fits => fits[0].Sky.Level < -3 * fits[0].ErrorOf(SpotMeasurement.SkyAt) && Math.Abs(fits[0].Survey.Tails) < -open.Survey.Tails / 4))
            {
                Field.MarkLowest(region, PixelState.Measured);
            }
        }
    }

    /// <summary>Adds a source on a peak of the residual, if it and its neighbours all hold once they are fitted together.</summary>
    private bool TryPeak(Peak peak)
    {
        Spot spot = peak.Spot;
        (int x, int y) = ((int)Math.Round(spot.Outline.X), (int)Math.Round(spot.Outline.Y));
        double texture = filter.TextureAt(spot.Outline).Local, light = Field.States[Field.IndexOf(x, y)] == PixelState.Missing ? 0 : Math.Max(0, Field.LightAt(x, y));
        if (spot.Flux * Field.Setup.Sign < 0 || (tried.TryGetValue(peak.Key, out double before) && Math.Abs(spot.Peak / before - 1) < 0.25)
            || peak.OverNoise < FilterShare * Rules.Threshold(spot) * Math.Sqrt(texture * texture + Fitter.Photons.Variance * light / Fitter.Sky.Variance.At(x, y))
            || Catalog.Near(spot.Outline).Exists(other => SpotCatalog.AreAlikeInSize(spot, other.Spot) && !(spot.Separation(other.Spot) > (spot.Flux * other.Spot.Flux < 0 ? SpotRules.LeastOpposed : SpotRules.LeastSeparation))))
        {
            return false;
        }

        tried[peak.Key] = spot.Peak;
        Source[] group = [new(spot), .. Catalog.Company(spot)];
        return Refit(group, [], fits => Rules.AllHold(group, fits, []));
    }
}
