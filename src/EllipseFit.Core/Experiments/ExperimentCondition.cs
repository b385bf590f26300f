using EllipseFit.Baselines;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Published;
using EllipseFit.Sensing;
using EllipseFit.Uncertainty;

namespace EllipseFit.Experiments;

/// <summary>One setting of an experiment: a known ellipse, and a series of images of it. Any thread may run any trial.</summary>
internal abstract class ExperimentCondition(string experiment, string name, Ellipse truth)
{
    public string Experiment => experiment;

    public string Name => name;

    /// <summary>In pixels.</summary>
    public Ellipse Truth => truth;

    /// <summary>The paper's: the square root of the photons in the brightest pixel.</summary>
    public virtual double? Snr => null;

    public virtual int? Seed => null;

    public virtual ModelKind? ImageModel => null;

    /// <summary>The Cramér–Rao bounds of the five parameters, where the scene is known.</summary>
    public virtual IReadOnlyList<double>? Bounds => null;

    public abstract EllipseImage CreateImage(int trial, CancellationToken cancellation);

    public EstimatorRunner Prepare(int trial, CancellationToken cancellation) => new(CreateImage(trial, cancellation), new FitOptions(), truth);

    public ExperimentRow[] Run(int trial, IEnumerable<Estimator> estimators, CancellationToken cancellation) =>
        Run(trial, estimators, new RegionOptions(), cancellation);

    public ExperimentRow[] Run(int trial, IEnumerable<Estimator> estimators, RegionOptions band, CancellationToken cancellation)
    {
        // Trials run side by side, so a bootstrap keeps to its trial's thread.
        EstimatorRunner runner = Prepare(trial, cancellation) with { Band = band with { Seed = RandomSource.For(Seed ?? 0, trial).Next(), Threads = 1 } };
        return [.. estimators.Select(estimator => new ExperimentRow(runner.Run(estimator, cancellation), this, trial))];
    }
}
