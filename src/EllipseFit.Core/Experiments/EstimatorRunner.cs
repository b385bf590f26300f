using EllipseFit.Baselines;
using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Published;
using EllipseFit.Sensing;
using EllipseFit.Uncertainty;

namespace EllipseFit.Experiments;

/// <summary>Runs estimators on the same pixels of one image, and sets their answers beside the truth.</summary>
internal sealed record EstimatorRunner(EllipseImage Image, FitOptions Options, Ellipse? Truth)
{
    /// <summary>Those that the paper compares.</summary>
    public static IReadOnlyList<Estimator> Defaults { get; } = [Estimator.MaximumLikelihood, Estimator.DirectPoints, Estimator.DirectGradient];

    /// <summary>A fit that is already made, and stands for its estimator.</summary>
    public FitResult? Known { get; init; }

    /// <summary>The same for a maximum-likelihood fit of which only a saved row is left.</summary>
    public (Ellipse Ellipse, bool IsUsable, FitFlags? Flags)? Saved { get; init; }

    /// <summary>The confidence region whose coverage is tested.</summary>
    public RegionOptions Band { get; init; } = new();

    public int Id { get; init; }

    /// <summary>For an ellipse that was found before. The other estimators get just its surroundings, since they cannot pick one of many.</summary>
    /// <param name="view">The region that the fit was made in, where that is known.</param>
    public EstimatorRunner Around(Ellipse found, double blur, PixelRegion? view)
    {
        bool isAlone = Image.Truth is not null || !found.IsValid;
        PixelRegion around = Outline.From(found).Bounds(4 + (blur > 0 ? 4 * blur : 0));
        PixelRegion? near = isAlone ? view : view?.Intersect(around) ?? around;
        return this with { Options = Options with { Region = Options.Region ?? near } };
    }

    /// <exception cref="ArgumentException">The options do not suit the image.</exception>
    public Comparison Run(Estimator estimator, CancellationToken cancellation)
    {
        Comparison comparison = estimator switch
        {
            Estimator.DirectPoints => Describe(estimator, DirectPointFit.Fit(Image.ToFit(), Options.RegionIn(Image), cancellation)),
            Estimator.DirectGradient => Describe(estimator, DirectGradientFit.Fit(Image.ToFit(), Options.RegionIn(Image), cancellation)),
            Estimator.MaximumLikelihood when Saved is { } saved => Describe(estimator, Outline.From(saved.Ellipse)) with
            {
                Succeeded = saved.IsUsable && Outline.From(saved.Ellipse).IsValid,
                Flags = saved.Flags,
            },
            _ => Describe(estimator, Fit(estimator, cancellation).ConvertTo(null), cancellation),
        };
        return comparison with { Source = Image.Source, Frame = Image.Frame, Channel = Image.Channel, Id = Id };
    }

    /// <summary>For either likelihood estimator.</summary>
    public FitResult Fit(Estimator estimator, CancellationToken cancellation) =>
        Known is not null && Known.Estimate.Model is PublishedFittedModel == (estimator == Estimator.Published) ? Known
        : estimator == Estimator.Published ? PublishedFitter.Fit(Image, Options, cancellation)
        : EllipseFitter.Fit(Image, Options, cancellation);

    private Comparison Describe(Estimator estimator, Outline outline) =>
        new(estimator, outline.IsValid, (outline.IsValid ? outline : Outline.Undefined).ToEllipse(), Truth, new UnitBox(Image.Width, Image.Height));

    private Comparison Describe(Estimator estimator, FitResult fit, CancellationToken cancellation) => Describe(estimator, fit.Estimate.Outline) with
    {
        Succeeded = fit.IsUsable,
        Errors = [fit.CenterXError, fit.CenterYError, fit.SemiMajorAxisError, fit.SemiMinorAxisError, fit.AngleDegreesError],
        CoversTruth = Truth is { } truth ? ConfidenceRegion.Create(fit, Band, cancellation).Covers(truth) : null,
        Flags = fit.Flags,
    };
}
