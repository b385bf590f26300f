using EllipseFit.Estimation;

namespace EllipseFit.Baselines;

/// <summary>
/// One estimator's answer for one ellipse, in pixels. Each <c>…Deviation</c> is estimate minus truth, and null where no truth
/// is known. An estimator with no answer gives NaNs.
/// </summary>
public class ComparisonRow
{
    internal ComparisonRow(Comparison comparison) => Comparison = comparison;

    public string? Source => Comparison.Source;

    public int Frame => Comparison.Frame;

    public Estimator Estimator => Comparison.Estimator;

    /// <summary>A direct fit gave an ellipse, or a likelihood fit is usable.</summary>
    public bool Succeeded => Comparison.Succeeded;

    public double CenterX => Comparison.Ellipse.CenterX;

    public double CenterY => Comparison.Ellipse.CenterY;

    public double SemiMajorAxis => Comparison.Ellipse.SemiMajorAxis;

    public double SemiMinorAxis => Comparison.Ellipse.SemiMinorAxis;

    public double AngleDegrees => Comparison.Ellipse.AngleDegrees;

    public double? CenterXDeviation => Comparison.Deviation(0);

    public double? CenterYDeviation => Comparison.Deviation(1);

    public double? SemiMajorAxisDeviation => Comparison.Deviation(2);

    public double? SemiMinorAxisDeviation => Comparison.Deviation(3);

    public double? AngleDegreesDeviation => Comparison.Deviation(4);

    /// <summary>The sine of the angle between the estimated and the true conic in the unit box, from 0 to 1.</summary>
    public double? AlgebraicError => Comparison.AlgebraicError;

    /// <summary>Null for the direct fits, which state no errors; so are the next six.</summary>
    public double? CenterXError => Comparison.Errors?[0];

    public double? CenterYError => Comparison.Errors?[1];

    public double? SemiMajorAxisError => Comparison.Errors?[2];

    public double? SemiMinorAxisError => Comparison.Errors?[3];

    public double? AngleDegreesError => Comparison.Errors?[4];

    /// <summary>Whether the confidence region, by default the geometric one at 95%, holds the whole true outline.</summary>
    public bool? CoversTruth => Comparison.CoversTruth;

    public FitFlags? Flags => Comparison.Flags;

    public int? Channel => Comparison.Channel;

    public int Id => Comparison.Id;

    public int ImageWidth => Comparison.Box.Width;

    public int ImageHeight => Comparison.Box.Height;

    internal Comparison Comparison { get; }
}
