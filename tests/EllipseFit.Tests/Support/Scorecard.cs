using EllipseFit.Estimation;
using EllipseFit.Geometry;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Tests.Support;

/// <summary>How some fits compare with their truths, in the centre and the semi-axes. A thing that was missed counts as not usable.</summary>
internal sealed class Scorecard
{
    private readonly (double Deviation, double Error)[][] rows;

    public Scorecard(IEnumerable<(FitResult? Fit, Ellipse Truth)> trials)
    {
        (FitResult? Fit, Ellipse Truth)[] all = [.. trials];
        Fits = [.. all.Select(trial => trial.Fit).OfType<FitResult>().Where(fit => fit.IsUsable)];
        rows = [.. all.Where(trial => trial.Fit is { IsUsable: true }).Select(trial => Trials.Compare(trial.Fit!, trial.Truth.Normalize())[..4])];
        Usable = (double)rows.Length / all.Length;
    }

    /// <summary>Those that are usable.</summary>
    public FitResult[] Fits { get; }

    public double Usable { get; }

    /// <summary>The share within 1.96 errors.</summary>
    public double Coverage => Columns.Average(CoverageOf);

    public double LeastCoverage => Columns.Min(CoverageOf);

    public double Rms => rows.SelectMany(row => row).Select(pair => pair.Deviation).RootMeanSquare();

    /// <summary>The largest ratio of a column's median error to its scatter.</summary>
    public double Padding => Columns.Max(column => MedianError(column) / rows.Select(row => row[column].Deviation).StandardDeviation());

    /// <summary>By how much the errors are too wide, judged by the median of the deviations in errors.</summary>
    public double MedianPadding => 0.6745 / rows.SelectMany(row => row).Select(pair => Math.Abs(pair.Deviation / pair.Error)).Median();

    public double AxisBias => (Bias(2) + Bias(3)) / 2;

    private static IEnumerable<int> Columns => Enumerable.Range(0, 4);

    /// <summary>The row nearest to a truth, if one lies on it.</summary>
    public static (FitResult? Fit, Ellipse Truth) Match(IEnumerable<FitResult> fits, Ellipse truth) =>
        (fits.Where(fit => double.Hypot(fit.CenterX - truth.CenterX, fit.CenterY - truth.CenterY) < truth.SemiMinorAxis / 2)
            .MinBy(fit => fit.Estimate.Outline.DistanceTo(Outline.From(truth))), truth);

    public double CoverageOf(int column) => rows.Count(row => Math.Abs(row[column].Deviation) <= 1.96 * row[column].Error) / (double)rows.Length;

    public double Bias(int column) => rows.Select(row => row[column].Deviation).Mean();

    public double MedianError(int column) => rows.Select(row => row[column].Error).Median();

    /// <summary>The share of the fits with a value beyond some errors.</summary>
    public double Beyond(double errors) => rows.Count(row => row.Any(pair => Math.Abs(pair.Deviation) > errors * pair.Error)) / (double)rows.Length;

    /// <summary>The coverage of another column. A fit that leaves it empty has missed.</summary>
    public double CoverageOf(Func<FitResult, (double? Value, double? Error)> column, double truth) =>
        Fits.Select(column).Count(pair => Math.Abs(pair.Value - truth ?? double.NaN) <= 1.96 * pair.Error) / (double)Fits.Length;

    public override string ToString() => FormattableString.Invariant(
        $"usable {100 * Usable,5:F1}%  coverage {string.Join(' ', Columns.Select(column => $"{100 * CoverageOf(column),3:F0}"))}  beyond 4 {100 * Beyond(4),4:F1}%  RMS {Rms:F4}  axes' bias {AxisBias,7:F4}  error {MedianError(3):F4}  error/scatter {Padding:F2}");
}
