using EllipseFit.Baselines;
using EllipseFit.Published;

namespace EllipseFit.Experiments;

/// <summary>One estimator's answer in one trial of an experiment.</summary>
public sealed class ExperimentRow : ComparisonRow
{
    internal ExperimentRow(Comparison comparison, ExperimentCondition setting, int trial)
        : base(comparison) => (Setting, Trial) = (setting, trial);

    public string Experiment => Setting.Experiment;

    public string Condition => Setting.Name;

    /// <summary>The paper's: the square root of the photons in the brightest pixel. Null for real frames.</summary>
    public double? Snr => Setting.Snr;

    public int Trial { get; }

    /// <summary>With <see cref="ImageModel"/>, what it takes to make the trial's image again.</summary>
    public int? Seed => Setting.Seed;

    public ModelKind? ImageModel => Setting.ImageModel;

    internal ExperimentCondition Setting { get; }
}
