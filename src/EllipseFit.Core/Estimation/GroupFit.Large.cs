using EllipseFit.Numerics;

namespace EllipseFit.Estimation;

/// <summary>What a large outline needs before its fit proper.</summary>
internal sealed partial class GroupFit
{
    private const double LargeRadius = 15;

    // In pixels: a sample this large brings an outline well within a glide of its answer.
    private const double LeastSample = 1500, SampleForParameter = 40;

    /// <summary>Brings a large outline close on a sample of its pixels, so that all of them are evaluated about once.</summary>
    private void Approach()
    {
        (double[]? start, Termination termination) = (null, Termination.LeftRange);
        for (int patches = 0; termination == Termination.LeftRange && patches < PatchLimit / 2 && !Setup.Robust; patches++)
        {
            (Band[] bands, double area) = (Bands(), 0);
            foreach (Band band in bands)
            {
                area += band.Area;
            }

            double samples = Math.Min(area, observation.Area.Count) / (LeastSample + SampleForParameter * parameters.Free.Count);
            if (!(samples >= 4))
            {
                break;
            }

            using Arena.Scope scope = Arena.Current.Open();
            start ??= parameters.Values.ToArray();
            parameters.FollowOutline();
            PatchProblem problem = new(Arena.Current, observation, noise, parameters, bands, surroundings, samples < 8 ? 4 : 8);
            _ = Crossings.Hide(Arena.Current, problem, bands);
            AdmitStrongShading(problem, bands);
            termination = FisherScoring.Minimize(problem, limit, ref iterations, cancellation);
            if (HasWandered())
            {
                // Only all the pixels may say that nothing holds the fit.
                parameters.Values.Clear();
                start.CopyTo(parameters.Values);
                break;
            }
        }

        limit += iterations;
    }

    /// <summary>Across a large ellipse shading can outweigh the contrast, and would carry a level fit away before it converged.</summary>
    private void AdmitStrongShading(PatchProblem problem, Band[] bands)
    {
        if (bands is [{ Hole: not null, Outline.Radius: > LargeRadius }])
        {
            problem.Adapt();
            if (problem.Likelihood.LeastNoise > 0.1 * noise.Contrast && problem.Likelihood.Misfit > 0.5)
            {
                Review review = new(parameters, problem, noise, surroundings.Optics, Scrutiny.OfSlopes);
                int before = limit;
                Release(review, [.. review.Test.Scores.Where(score => score.IsCalled)]);
                limit = before;
                problem.Invalidate();
            }
        }
    }
}
