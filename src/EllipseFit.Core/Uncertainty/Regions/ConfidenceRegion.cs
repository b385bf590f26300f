using EllipseFit.Estimation;
using EllipseFit.Geometry;
using MathNet.Numerics.Distributions;

namespace EllipseFit.Uncertainty;

/// <summary>
/// A band around a fit that holds the whole true outline with a stated chance. The properties are the columns, in the fit's
/// unit; the methods work in pixels. A fit without errors has an empty region, whose sizes are NaN.
/// </summary>
public sealed class ConfidenceRegion
{
    private readonly Band? band;
    private readonly Lazy<(double Width, double Area)> size;

    private ConfidenceRegion(FitResult fit, RegionOptions options, double criticalValue)
    {
        (Fit, Method, ConfidenceLevel, CriticalValue) = (fit, options.Method, options.ConfidenceLevel, criticalValue);
        band = CreateBand(fit.Estimate.Outline, fit.Estimate.Covariance);
        CoversTruth = fit.Origin.Truth is { } truth ? Covers(truth.ToEllipse()) : null;
        size = new(() =>
        {
            BandShape shape = CreateBand(fit.ScaledOutline, fit.ScaledCovariance)?.Trace() ?? BandShape.Undefined;
            return (shape.MaximumWidth, shape.Area);
        });
    }

    public string? Source => Fit.Source;

    public int Frame => Fit.Frame;

    public int? Channel => Fit.Channel;

    public int? Slice => Fit.Slice;

    public int? TimePoint => Fit.TimePoint;

    public int Id => Fit.Id;

    public int? GridRow => Fit.GridRow;

    public int? GridColumn => Fit.GridColumn;

    public double CenterX => Fit.CenterX;

    public double CenterY => Fit.CenterY;

    public double SemiMajorAxis => Fit.SemiMajorAxis;

    public double SemiMinorAxis => Fit.SemiMinorAxis;

    public double AngleDegrees => Fit.AngleDegrees;

    public RegionMethod Method { get; }

    public double ConfidenceLevel { get; }

    /// <summary>On the scale of χ², whatever the method: the band reaches its square root in standard errors to each side.</summary>
    public double CriticalValue { get; }

    /// <summary>From the inner boundary to the outer. Infinite where an algebraic region has no end.</summary>
    public double MaximumBandWidth => size.Value.Width;

    public double BandArea => size.Value.Area;

    /// <summary>Null unless the image was simulated.</summary>
    public bool? CoversTruth { get; }

    public string Unit => Fit.Unit;

    public double? PixelWidth => Fit.PixelWidth;

    public double? PixelHeight => Fit.PixelHeight;

    /// <summary>Whether the band can be trusted: the fit is usable, and the band could be made.</summary>
    public bool IsUsable => Fit.IsUsable && band is not null;

    public FitFlags Flags => Fit.Flags;

    internal FitResult Fit { get; }

    /// <exception cref="ArgumentException">The options are not valid.</exception>
    internal static ConfidenceRegion Create(FitResult fit, RegionOptions? options = null, CancellationToken cancellation = default)
    {
        options = (options ?? new RegionOptions()).Validate();
        Estimate estimate = fit.Estimate;
        double criticalValue = options.Method != RegionMethod.Bootstrap ? ChiSquared.InvCDF(estimate.DegreesOfFreedom, options.ConfidenceLevel)
            : estimate is { IsUsable: true, Model: { } model } ? Bootstrap.CriticalValue(estimate, model, options, cancellation)
            : double.NaN;
        return new(fit, options, criticalValue);
    }

    /// <summary>Whether a point, in pixels, lies in the band. The middle of the ellipse does not.</summary>
    public bool Contains(double x, double y) => band is not null && band.Contains(x, y);

    /// <summary>Whether the whole outline of an ellipse, in pixels, lies in the band.</summary>
    public bool Covers(Ellipse ellipse) => band is not null && ellipse.IsValid && band.Covers(Outline.From(ellipse));

    /// <summary>The outer boundary and then the inner, each a polygon of [x, y] in pixels. The inner is empty where the band has no hole.</summary>
    public double[][][] GetBoundaries()
    {
        BandShape shape = Trace();
        return [Array.ConvertAll(shape.Outer, point => new[] { point.X, point.Y }), Array.ConvertAll(shape.Inner, point => new[] { point.X, point.Y })];
    }

    /// <summary>In pixels.</summary>
    internal BandShape Trace() => band?.Trace() ?? BandShape.Undefined;

    private Band? CreateBand(Outline outline, double[] covariance) =>
        !outline.IsValid || !double.IsFinite(CriticalValue + covariance.Sum()) ? null
        : Method == RegionMethod.Algebraic ? new AlgebraicBand(outline, covariance, CriticalValue)
        : new GeometricBand(new SupportFunction(outline, covariance), Math.Sqrt(CriticalValue));
}
