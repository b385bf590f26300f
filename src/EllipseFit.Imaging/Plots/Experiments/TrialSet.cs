using EllipseFit.Baselines;
using EllipseFit.Experiments;

namespace EllipseFit.Imaging.Plots;

/// <summary>The comparisons of one experiment, or of no experiment, grouped by condition.</summary>
/// <param name="AxisLabel">What the groups' ticks stand for.</param>
internal sealed record TrialSet(string Title, string AxisLabel, IReadOnlyList<TrialGroup> Groups)
{
    public IReadOnlyList<Estimator> Estimators { get; } = [.. Groups.SelectMany(group => group.Trials).Select(trial => trial.Estimator).Distinct().Order()];

    public bool HasTruth => Groups.Any(group => group.Trials.Any(trial => trial.Truth is not null));

    /// <summary>Whole decades, the same for every panel.</summary>
    public Axis AlgebraicAxis { get; } = AxisFor(Groups);

    public static TrialSet Of(string experiment, IReadOnlyList<TrialGroup> groups) => experiment switch
    {
        nameof(ExperimentName.Snr) => new("Signal-to-noise ratio, with a blur of 5%", "Photons C", groups),
        nameof(ExperimentName.SnrHeavyBlur) => new("Signal-to-noise ratio, with a blur of 15%", "Photons C", groups),
        nameof(ExperimentName.Quantization) => new("Quantisation", "Half-width of a bin b (photons)", groups),
        nameof(ExperimentName.Eccentricity) => new("Eccentricity", "Eccentricity", groups),
        nameof(ExperimentName.Grid) => new("Sampling grid", "Pixels along a side", groups),
        RealCondition.ExperimentName => new("Real frames, against their mean full-resolution fit", "Binning / bits", groups),
        _ => new(experiment, groups.All(group => group.Name.Length == 0) ? "" : "Condition", groups),
    };

    private static Axis AxisFor(IReadOnlyList<TrialGroup> groups)
    {
        double[] errors =
        [
            .. groups.SelectMany(group => group.Trials).Where(trial => trial.Succeeded).Select(trial => trial.AlgebraicError ?? 0)
                .Where(error => error > 0).DefaultIfEmpty(0.5),
        ];
        double lowest = Math.Floor(Math.Log10(Math.Max(1e-12, errors.Min())));
        return new(
            Math.Pow(10, lowest), Math.Pow(10, Math.Max(lowest + 1, Math.Ceiling(Math.Log10(errors.Max())))), "Algebraic error", IsLogarithmic: true);
    }
}
