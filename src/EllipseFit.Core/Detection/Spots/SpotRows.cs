using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Optics;
using EllipseFit.Uncertainty;

namespace EllipseFit.Detection.Spots;

/// <summary>Turns the sources of a finished search into estimates, each with its verdict.</summary>
internal sealed class SpotRows
{
    // Among points, a hump that is this many times wider, and no brighter, is the sky. So is one as wide as the frame.
    private const double SkyRatio = 7;

    // Of the peaks.
    private const double HaloRatio = 20;

    // A spot that stands this many deviations high may show rings, out to this many radii.
    private const double LeastRinged = 100, RingReach = 12;

    // Another lobe of a beam holds at least this share of the light, and lies this near, where 1 is touching.
    private const double LeastLobe = 0.15, LobeSeparation = 1.3;

    private readonly SpotSearch search;
    private readonly CancellationToken cancellation;
    private readonly double commonMisfit;

    public SpotRows(SpotSearch search, CancellationToken cancellation)
    {
        (this.search, this.cancellation) = (search, cancellation);
        List<Source> all = search.Catalog.Sources;

        // The brightest spots show how far the optics are from a Gaussian, which the faint ones hide.
        double[] misfits = [.. all.OrderByDescending(source => source.Fit!.OverNoise).Take(5).Select(source => SpotErrors.MisfitOf(source.Fit!.Survey)).Order()];
        commonMisfit = search.Common is null || misfits.Length == 0 ? 0 : misfits[misfits.Length / 2];

        // A beam among warm pixels is not their sky.
        Source? beam = all.Find(source => source.Spot.Outline.SemiMinorAxis > 1 && Math.Abs(source.Spot.Peak / all[all.Count / 2].Spot.Peak) > 0.1);
        double? usual = all.Count < 5 ? null : all.Select(source => source.Spot.Outline.Radius).Order().ElementAt(all.Count / 2);
        bool IsSky(Source source) => source != beam && (source.Spot.Outline.Radius > SkyRatio * usual
            || 2 * source.Spot.Outline.SemiMajorAxis > Math.Min(search.Field.Area.Width, search.Field.Area.Height));
        HashSet<Source> rings = [.. all.Where(bright => (commonMisfit > 0 || bright.Fit!.Survey.IsRough) && bright.Fit!.OverNoise > LeastRinged).SelectMany(bright => search.Catalog
            .Near(bright.Spot.Outline.Resize(RingReach)).Where(other => SpotCatalog.AreAlikeInSize(other.Spot, bright.Spot) && SpotRules.MayBeRingOf(other.Spot, bright.Fit!)))];
        Sources = [.. all.Where(source => !rings.Contains(source) && !IsSky(source) && !IsHalo(source.Spot))];
    }

    public Source[] Sources { get; }

    /// <param name="isAlone">Whether the frame is taken to show one thing.</param>
    public Solution Of(Source source, bool isAlone)
    {
        cancellation.ThrowIfCancellationRequested();
        (SpotField field, SpotMeasurement free) = (search.Field, source.Fit!);
        FitSetup setup = field.Setup;
        (SpotMeasurement fit, double givenShift) = GivenLevels.Hold(SpotErrors.Widen(free, search.Fitter.Photons, commonMisfit, setup), field);
        (Spot spot, Outline outline) = (fit.Spot, fit.Spot.Outline);
        PixelRegion window = SpotWindow.Around(outline).Bounds(0).Intersect(field.Area);
        Spot[] others = [.. search.Catalog.Near(SpotWindow.Around(outline)).Where(other => other != source).Select(other => other.Spot)];
        (double inFrame, double shown) = Visibility(field.Observation, outline);
        FailedCheck[] failures = SpotChecks.Of(new()
        {
            Outline = outline,
            Covariance = SpotErrors.OfOutline(fit),
            Termination = fit.Termination,
            Misfit = fit.Survey.Misfit,
            Tails = fit.Survey.Tails,
            Lobes = fit.Survey.Lobes,
            OtherLobe = search.Common is null && (isAlone || IsAmongLobes(source)) ? OtherLobe(spot, others) : 0,
            Overexposure = !fit.Survey.IsClipped ? 0 : spot.Peak / (spot.Flux > 0 ? field.Top - fit.Sky.Level : -fit.Sky.Level),
            IsCenterInView = field.Observation.Area.Contains(outline.X, outline.Y),
            VisibleFraction = shown,
            GivenShift = givenShift,
        });
        Measured Level(double value, double error, bool isHeld) => field.Zero + value * field.Unit is var linear
            ? new(setup.Scale.ToStored(linear), isHeld ? 0 : (setup.Scale.ToStored(linear + error * field.Unit) - setup.Scale.ToStored(linear - error * field.Unit)) / 2)
            : default;
        Estimate estimate = new()
        {
            Outline = outline,
            Covariance = SpotErrors.OfOutline(fit),
            Foreground = Level(fit.Sky.Level + spot.Peak, SpotErrors.OfTop(fit), setup.Foreground is not null),
            Background = Level(fit.Sky.Level, fit.ErrorOf(SpotMeasurement.SkyAt), setup.Background is not null),
            Flux = new(spot.Flux * field.Unit, fit.ErrorOf(SpotMeasurement.FluxAt) * field.Unit),
            VisibleFraction = shown,
            Interior = setup.Interior.Name,
            Failures = failures,
            Flags = setup.Flags | Verdict.FlagsOf(failures) | (inFrame < 1 ? FitFlags.CutByBorder : 0) | (shown < inFrame ? FitFlags.Occluded : 0)
                | (fit.Survey.IsClipped ? FitFlags.Saturated : 0) | (fit.HasCompany ? FitFlags.Overlapping : 0),
            ReducedChiSquare = fit.Survey.ReducedChiSquare,
            Iterations = fit.Iterations,
            DegreesOfFreedom = 2 + setup.Shape.SizeCount,
            Window = window,
            Model = new FittedSpot(setup, field.Zero, field.Unit, fit, others, window),
        };
        double sky = field.Zero + fit.Sky.Level * field.Unit;
        return new(estimate, new(outline, Quadrature.LeastBlur, new(sky + spot.Peak * field.Unit), new(sky)) { Interior = setup.Interior });
    }

    /// <summary>Whether it is only the glow around a far brighter spot.</summary>
    private bool IsHalo(Spot spot) => search.Catalog.Near(spot.Outline).Exists(other =>
        other.Spot.Peak / spot.Peak > HaloRatio && other.Fit!.Survey.IsRough && spot.Outline.RelativeRadius(other.Spot.Outline.X, other.Spot.Outline.Y) < 1);

    /// <summary>Whether it, or a spot that touches it, is lopsided, or is blended on both sides as the pieces of a ring are.</summary>
    private bool IsAmongLobes(Source source) => search.Catalog.Near(source.Spot.Outline).Where(other => other == source || source.Spot.Separation(other.Spot) < LobeSeparation).Any(member =>
        SpotErrors.MisfitOf(member.Fit!.Survey) > SpotChecks.PlainLobes || search.Catalog.Company(member.Spot).Count(other => member.Spot.Separation(other.Spot) < SpotRules.Blended) > 1);

    /// <summary>The light of the strongest neighbour that touches a spot, as a share of its own; 0 if that is little.</summary>
    private static double OtherLobe(Spot spot, Spot[] others) => others.Where(other => SpotCatalog.AreAlikeInSize(spot, other) && spot.Separation(other) < LobeSeparation)
        .Select(other => other.Flux / spot.Flux).Where(share => share > LeastLobe).DefaultIfEmpty().Max();

    /// <summary>The shares of the outline that are in the frame, and that are not masked either.</summary>
    private static (double InFrame, double Shown) Visibility(Observation observation, Outline outline)
    {
        const int Samples = 24;
        (double inFrame, double shown) = (0, 0);
        for (int i = 0; i < Samples; i++)
        {
            (double sin, double cos) = Math.SinCos(Math.Tau * i / Samples);
            (double x, double y) = outline.PointAt(cos, sin);
            (inFrame, shown) = (inFrame + (observation.Area.Contains(x, y) ? 1 : 0), shown + (observation.Has(x, y) ? 1 : 0));
        }

        return (inFrame / Samples, shown / Samples);
    }
}
