using EllipseFit.Baselines;
using EllipseFit.Experiments;
using EllipseFit.Sensing;
using EllipseFit.Uncertainty;

namespace EllipseFit.Imaging.Plots;

/// <summary>One image, each estimator's answer for it, and the band of the first that has one.</summary>
internal sealed record TrialSample(EllipseImage Image, IReadOnlyList<Comparison> Answers, ConfidenceRegion? Region)
{
    /// <summary>Makes the trial again, since a row keeps neither its image nor its covariance.</summary>
    public static TrialSample Of(ExperimentCondition condition, int trial, IReadOnlyList<Comparison> answers, CancellationToken cancellation)
    {
        EstimatorRunner runner = condition.Prepare(trial, cancellation);
        Comparison? likelihood = answers.FirstOrDefault(
            answer => answer is { Succeeded: true, Estimator: Estimator.MaximumLikelihood or Estimator.Published });
        return new(
            runner.Image, answers, likelihood is null ? null : ConfidenceRegion.Create(runner.Fit(likelihood.Estimator, cancellation), null, cancellation));
    }
}
