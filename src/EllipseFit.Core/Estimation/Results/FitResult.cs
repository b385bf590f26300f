using EllipseFit.Geometry;
using EllipseFit.Metrology;
using EllipseFit.Numerics;
using EllipseFit.Uncertainty;

namespace EllipseFit.Estimation;

/// <summary>
/// One measured ellipse. The properties are the columns, in their order: all scalars, and new ones go at the end.
/// Each <c>…Error</c> is one standard error.
/// </summary>
public sealed partial class FitResult
{
    private readonly EllipseColumns columns;

    internal FitResult(Estimate estimate, FitOrigin origin, int id = 0, (int Row, int Column)? grid = null, PixelScale? scale = null)
    {
        (Estimate, Origin, Id, GridRow, GridColumn, Scale) = (estimate, origin, id, grid?.Row, grid?.Column, scale);
        (ScaledOutline, ScaledCovariance) = scale is null
            ? (estimate.Outline, estimate.Covariance)
            : (estimate.Outline.Stretch(scale.PixelWidth, scale.PixelHeight),
                FlatMatrix.Propagate(OutlineJacobians.Stretch(estimate.Outline, scale.PixelWidth, scale.PixelHeight), estimate.Covariance, Outline.Size));
        columns = new EllipseColumns(ScaledOutline, ScaledCovariance, scale?.RelativeError ?? 0);
    }

    public string? Source => Origin.Source;

    public int Frame => Origin.Frame;

    public int? Channel => Origin.Channel;

    public int? Slice => Origin.Slice;

    public int? TimePoint => Origin.TimePoint;

    public int Id { get; }

    public int? GridRow { get; }

    public int? GridColumn { get; }

    public double CenterX => columns.Ellipse.CenterX;

    public double CenterXError => columns.Error(0);

    public double CenterY => columns.Ellipse.CenterY;

    public double CenterYError => columns.Error(1);

    public double SemiMajorAxis => columns.Ellipse.SemiMajorAxis;

    public double SemiMajorAxisError => columns.Error(2);

    public double SemiMinorAxis => columns.Ellipse.SemiMinorAxis;

    public double SemiMinorAxisError => columns.Error(3);

    public double AngleDegrees => columns.Ellipse.AngleDegrees;

    public double AngleDegreesError => columns.Error(4);

    /// <summary>Of the circle of equal area.</summary>
    public double Diameter => columns.Diameter.Value;

    public double DiameterError => columns.Diameter.Error;

    public double Area => columns.Area.Value;

    public double AreaError => columns.Area.Error;

    public double Eccentricity => columns.Eccentricity.Value;

    public double EccentricityError => columns.Eccentricity.Error;

    /// <summary>The Gaussian's standard deviation.</summary>
    public double Blur => Estimate.Blur.Value * MeanPixelSize;

    public double BlurError => double.Hypot(Estimate.Blur.Error * MeanPixelSize, Blur * (Scale?.RelativeError ?? 0));

    public double Foreground => Estimate.Foreground.Value;

    public double ForegroundError => Estimate.Foreground.Error;

    public double Background => Estimate.Background.Value;

    public double BackgroundError => Estimate.Background.Error;

    public double? DomeFraction => Estimate.DomeFraction?.Value;

    public double? DomeFractionError => Estimate.DomeFraction?.Error;

    public string Unit => Scale?.Unit ?? LengthUnits.Pixel;

    public double? PixelWidth => Origin.HasPixels ? Scale?.PixelWidth : null;

    public double? PixelHeight => Origin.HasPixels ? Scale?.PixelHeight : null;

    /// <summary>Whether the numbers can be trusted to about their errors.</summary>
    public bool IsUsable => Estimate.IsUsable;

    public FitFlags Flags => Estimate.Flags | (columns.IsNearlyCircular ? FitFlags.NearlyCircular : FitFlags.None);

    public double ReducedChiSquare => Estimate.ReducedChiSquare;

    public int Iterations => Estimate.Iterations;

    /// <summary>Whether it is one real object, whose centre holds.</summary>
    public bool HasCenter => Estimate.HasCenter;

    /// <summary>Whether it is one real object, which the centre, the axes, the diameter and the area describe.</summary>
    public bool HasSize => Estimate.HasSize;

    /// <summary>Why the fit is not usable, as one fixed word.</summary>
    public string? Reason => Estimate.Reason;

    /// <summary>The interior that was fitted.</summary>
    public string? Interior => Estimate.Interior;

    /// <summary>The <see cref="Id"/> of the smallest result with a size that encloses this one.</summary>
    public int? ParentId => Estimate.ParentId;

    /// <summary>The share of the outline that was measured.</summary>
    public double? VisibleFraction => Estimate.VisibleFraction;

    /// <summary>The sum of the object's grey values above the background; negative for a dark object.</summary>
    public double? Flux => Estimate.Flux?.Value;

    public double? FluxError => Estimate.Flux?.Error;

    /// <summary>Of a ring, where the blur does not hide it.</summary>
    public double? WallWidth => Estimate.WallWidth?.Value * MeanPixelSize;

    public double? WallWidthError => LengthError(Estimate.WallWidth);

    /// <summary>Peak to valley of the real edge about the fitted outline.</summary>
    public double? FormDeviation => Form?.Value;

    public double? FormDeviationError => Form?.Error;

    /// <summary>The fit in pixels, whatever the unit of the columns.</summary>
    internal Estimate Estimate { get; }

    internal FitOrigin Origin { get; }

    /// <summary>The reason, and the flags that add to it, for a table or a title.</summary>
    internal string Remarks => string.Join(", ", Flags.ToString().Split(", ").Prepend(Reason).Where(word => word is not (null or nameof(FitFlags.None))).Distinct());

    internal PixelScale? Scale { get; }

    /// <summary>The outline in <see cref="Unit"/>.</summary>
    internal Outline ScaledOutline { get; }

    /// <summary>Of <see cref="ScaledOutline"/>, without the error of the pixel size.</summary>
    internal double[] ScaledCovariance { get; }

    private double MeanPixelSize => Scale is null ? 1 : Math.Sqrt(Scale.PixelWidth * Scale.PixelHeight);

    private (int Row, int Column)? Grid => GridRow is int row && GridColumn is int column ? (row, column) : null;

    /// <summary>The 5×5 covariance of the centre, the semi-axes and the angle, in the order and units of the columns.</summary>
    public double[][] GetCovariance() => FlatMatrix.ToRows(columns.Covariance, Outline.Size);

    /// <summary>Each check that the fit failed, the gravest first. A usable fit has none.</summary>
    public FitDiagnosis[] GetDiagnosis() => [.. Verdict.Ranked(Estimate.Failures).Select(failure => new FitDiagnosis(failure))];

    /// <summary>The ellipse in pixels, whatever the unit of the columns.</summary>
    public Ellipse GetPixelEllipse() => Estimate.Outline.ToEllipse();

    /// <summary>The pixels that <see cref="GetModelImage"/> and <see cref="GetResidualImage"/> cover.</summary>
    public PixelRegion GetImageRegion() => Origin.View;

    /// <summary>The expected grey values, as an array of rows; NaN where nothing was fitted.</summary>
    public double[][] GetModelImage() => FlatMatrix.ToRows(RenderView(), Origin.View.Width);

    /// <summary>The grey values less the model's, as an array of rows.</summary>
    public double[][] GetResidualImage() =>
        FlatMatrix.ToRows([.. Origin.CopyView().Zip(RenderView(), (seen, expected) => seen - expected)], Origin.View.Width);

    /// <summary>The same fit with its lengths in the scale's unit, or in pixels for null.</summary>
    internal FitResult ConvertTo(PixelScale? scale) => scale == Scale ? this : new(Estimate, Origin, Id, Grid, scale);

    /// <summary>The same fit, holding only the pixels near its ellipse, so that the frame can be freed.</summary>
    internal FitResult KeepNearbyPixels() => new(Estimate, Origin.Keep(Estimate.Window, EdgeGauge.HasEdge(Estimate) ? EdgeGauge.RegionOf(Estimate) : default), Id, Grid, Scale);

    internal double[] RenderView() => Estimate.Model?.Render(Origin.View) ?? [.. Enumerable.Repeat(double.NaN, Origin.View.Count)];

    private double? LengthError(Measured? pixels) =>
        pixels is { } length ? MeanPixelSize * double.Hypot(length.Error, length.Value * (Scale?.RelativeError ?? 0)) : null;
}
