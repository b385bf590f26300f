using EllipseFit.Baselines;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Experiments;

/// <summary>How one estimator did on one parameter in one condition. The statistics are over the trials that succeeded.</summary>
public sealed class ExperimentSummary
{
    private const double Z95 = 1.96;

    private ExperimentSummary(ExperimentRow[] rows, int parameter, double? bound)
    {
        (Experiment, Condition, Snr, Estimator) = (rows[0].Experiment, rows[0].Condition, rows[0].Snr, rows[0].Estimator);
        Comparison[] good = [.. rows.Where(row => row.Succeeded).Select(row => row.Comparison)];
        (Parameter, Truth, Bound) = (Comparison.Parameters[parameter], Comparison.Parameter(rows[0].Setting.Truth, parameter), bound);
        (Trials, Failures) = (rows.Length, rows.Length - good.Length);

        double[] deviations = [.. good.Select(trial => trial.Deviation(parameter)!.Value)];
        (Bias, RmsError) = (deviations.Mean(), deviations.RootMeanSquare());
        MedianAlgebraicError = good.Select(trial => trial.AlgebraicError!.Value).Median();

        // A nearly circular fit states no error for its angle.
        Coverage = Share(good.Select(
            trial => trial.Errors?[parameter] is double error and >= 0 ? Math.Abs(trial.Deviation(parameter)!.Value) <= Z95 * error : (bool?)null));
        RegionCoverage = Share(good.Select(trial => trial.CoversTruth));
    }

    public string Experiment { get; }

    public string Condition { get; }

    public double? Snr { get; }

    public Estimator Estimator { get; }

    /// <summary>The name of the fit's column. It is in pixels or degrees, and so are the next four.</summary>
    public string Parameter { get; }

    public double Truth { get; }

    public double Bias { get; }

    public double RmsError { get; }

    /// <summary>The Cramér–Rao bound: the least RMS error of an unbiased estimator on exact images. Null for real frames.</summary>
    public double? Bound { get; }

    /// <summary>The share of trials within 1.96 stated errors of the truth. Null for the direct fits.</summary>
    public double? Coverage { get; }

    public int Trials { get; }

    public int Failures { get; }

    /// <summary>The same for all five parameters.</summary>
    public double MedianAlgebraicError { get; }

    /// <summary>The share of trials whose confidence region holds the whole true outline; the same for all five parameters.</summary>
    public double? RegionCoverage { get; }

    /// <summary>A row for each estimator and parameter, from all the rows of one condition.</summary>
    internal static IEnumerable<ExperimentSummary> Of(IReadOnlyList<ExperimentRow> rows)
    {
        IReadOnlyList<double>? bounds = rows[0].Setting.Bounds;
        return rows.GroupBy(row => row.Estimator)
            .SelectMany(group => Comparison.Parameters.Select((_, i) => new ExperimentSummary([.. group], i, bounds?[i])));
    }

    private static double? Share(IEnumerable<bool?> outcomes) => outcomes.Average(outcome => outcome is bool known ? known ? 1 : 0 : (int?)null);
}
