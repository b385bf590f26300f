using EllipseFit.Estimation.Noise;
using EllipseFit.Numerics;
using EllipseFit.Optics;
using EllipseFit.Uncertainty;

namespace EllipseFit.Estimation;

/// <summary>
/// Fits one object, or a few that share their blur and their light, by maximum likelihood. It solves the plain model,
/// frees the blocks that the residuals call for, and solves again.
/// </summary>
internal sealed partial class GroupFit
{
    private const int IterationLimit = 60;
    private const int LeastIterations = 6;

    // More iterations for each round of freed blocks.
    private const int RefiningIterations = 25;
    private const int PatchLimit = 8;

    private readonly Observation observation;
    private readonly ObjectParameters[] starts;
    private readonly Surroundings surroundings;
    private readonly CancellationToken cancellation;
    private readonly NoiseModel noise;
    private readonly FitParameters parameters;
    private int iterations;
    private int limit;
    private bool hasOutliers;

    // How far the object is known to reach past its outline, in pixels. What lies within that is no clutter.
    private double roughness;

    private GroupFit(Observation observation, ObjectParameters[] starts, Surroundings surroundings, NoiseModel noise, CancellationToken cancellation)
    {
        (this.observation, this.starts, this.surroundings, this.noise, this.cancellation) = (observation, starts, surroundings, noise, cancellation);
        parameters = new FitParameters(Setup, noise, starts, Setup.OpticsShape ?? surroundings.Optics?.Shape ?? PointSpread.PlainShape);
        limit = surroundings.IsCluttered ? IterationLimit / 2 : IterationLimit;
    }

    private FitSetup Setup => observation.Setup;

    public static Solution[] Run(Observation observation, ObjectParameters[] starts, Surroundings surroundings, CancellationToken cancellation)
    {
        NoiseModel noise = new(observation.Setup, starts);
        if (!(noise.Contrast > 0 && double.IsFinite(noise.Contrast)))
        {
            return Array.ConvertAll(starts, start => new Solution(Estimate.Nothing, start));
        }

        Solution[] solutions = new GroupFit(observation, starts, surroundings, noise, cancellation).Solve();
        if (HasNoPlateau(observation.Setup, starts, solutions[0])
            && Run(observation, [starts[0] with { Interior = Interior.Dome }], surroundings, cancellation) is [{ Estimate.IsUsable: true }] domed)
        {
            return domed;
        }

        if (ClippingDoubt.Of(observation.Setup, noise, solutions[0]) is not ClippingDoubt doubt)
        {
            return solutions;
        }

        doubt.Assume(noise);
        ObjectParameters[] again = [.. solutions.Select((solution, member) => solution.Answer with { Interior = starts[member].Interior, Lighting = starts[member].Lighting })];
        return doubt.Settle(solutions, new GroupFit(observation, again, surroundings, noise, cancellation).Solve());
    }

    /// <summary>A dome with no background around it draws a flat fit out into a larger, softer disc, too far for one step to lead back.</summary>
    private static bool HasNoPlateau(FitSetup setup, ObjectParameters[] starts, Solution solution) =>
        setup.Interior == Interior.Default && starts is [ObjectParameters start] && start.Interior == Interior.Flat && !solution.Estimate.IsUsable
        && solution.Answer.Outline.SemiMinorAxis > 1.05 * start.Outline.SemiMinorAxis
        && solution.Answer.Outline.RelativeRadius(start.Outline.X, start.Outline.Y) < 0.1 && Math.Abs(solution.Answer.Contrast) > 1.5 * Math.Abs(start.Contrast);

    /// <summary>Solves on a patch around the edges, and on a new one whenever an edge moves out of it or the interior changes.</summary>
    private Solution[] Solve()
    {
        (Solution[]? plainer, bool isLastPatch) = (null, false);
        Approach();
        for (int patches = 1; ; patches++)
        {
            using Arena.Scope scope = Arena.Current.Open();
            (Band[] bands, Interior interior) = (Bands(), parameters.Interior);
            parameters.FollowOutline();
            PatchProblem problem = new(Arena.Current, observation, noise, parameters, bands, surroundings);
            Termination termination = Converge(problem, bands);
            while (termination != Termination.LeftRange || patches >= (surroundings.IsCluttered ? PatchLimit / 2 : PatchLimit) || HasWandered())
            {
                // A richer model that finds no optimum leaves the plainer one, whose errors count the step that it did not take.
                if (termination != Termination.Converged && plainer is not null)
                {
                    return plainer;
                }

                // No block could mend a fit that has left its object, so it is spared their test.
                Review review = new(parameters, problem, noise, surroundings.Optics, termination == Termination.LeftRange ? Scrutiny.OfSlopes : null);
                Solution[] solutions = Conclude(problem, review, termination, out List<BlockScore> calls);
                solutions = plainer is null ? solutions : [.. solutions.Zip(plainer, static (later, earlier) => later.After(earlier))];
                if (termination == Termination.LeftRange)
                {
                    return solutions;
                }

                if (calls.Count == 0)
                {
                    if (termination != Termination.Converged || isLastPatch || !NeedsAnotherPatch(solutions[0], review))
                    {
                        return solutions;
                    }

                    (plainer, isLastPatch, limit) = (solutions, true, iterations + RefiningIterations);
                    break;
                }

                plainer = solutions;
                Release(review, calls);
                if (parameters.Interior != interior)
                {
                    patches--;
                    break;
                }

                problem.Invalidate();
                termination = Minimize(problem);
            }
        }
    }

    /// <summary>A texture must be stated along the outline where it has ended up, and a rough edge must lie within the band.</summary>
    private bool NeedsAnotherPatch(Solution solution, Review review)
    {
        ObjectParameters answer = solution.Answer;
        if (answer.Interior.Texture is not null)
        {
            return solution.Estimate.IsUsable && !Setup.Robust && answer.Outline.DistanceTo(parameters.Frame.Outline) > 0.1 * answer.EdgeWidth;
        }

        // The peaks of a rough edge lie about twice its RMS from the outline.
        bool isRough = starts.Length == 1 && !Setup.Robust && hasOutliers && review.Edges[0].Departure > answer.EdgeWidth / 2 && solution.Estimate.IsOnlyRough;
        roughness = isRough ? 2 * review.Edges[0].Departure : 0;
        return isRough;
    }

    private void Release(Review review, List<BlockScore> calls)
    {
        parameters.Black = review.HasGain ? parameters.Black : noise.BlackForShading;
        calls.ForEach(call => parameters.Release(call.Block, review.Test.StepOf(call.Row).Value));
        limit = iterations + RefiningIterations;
    }

    /// <summary>Minimises, and again whenever the answer changes which pixels should count.</summary>
    private Termination Converge(PatchProblem problem, Band[] bands)
    {
        Crossings? crossings = Crossings.Hide(Arena.Current, problem, bands);
        OutlierScreen screen = new(Arena.Current, problem, Setup.Robust);
        bool Screen() => roughness == 0 && screen.Update(noise.Contrast, Quadrature.EdgeWidth(parameters.Blur));
        if (Setup.Robust)
        {
            // A glint must be out before the first step, or it drags the outline onto itself.
            problem.Restore();
            for (int round = 0; parameters.Interior.Texture is not null && round < 3; round++)
            {
                SolveLevels(problem);
                Screen();
            }

            _ = parameters.Interior.Texture is null && Screen();
        }

        AdmitStrongShading(problem, bands);
        Termination termination = Minimize(problem);
        if (termination == Termination.Converged && !Setup.Robust && crossings?.Reveal(parameters.ContrastOf(0)) == true)
        {
            termination = Minimize(problem);
        }

        while (termination == Termination.Converged && Screen())
        {
            termination = Minimize(problem);
        }

        hasOutliers = screen.OutlierShare > 0;
        if (hasOutliers && !Setup.Robust && termination == Termination.Converged && bands is [Band band]
            && !ShapeChecks.Departs(EdgeSurvey.Of(problem, 0, parameters.OutlineOf(0)), band.Outline) && screen.OutlierShare < 0.15)
        {
            screen.Widen(Quadrature.EdgeWidth(parameters.Blur));
            termination = Minimize(problem);
        }

        return termination;
    }

    /// <summary>Until a texture is known it cannot be told from a glint, and the outline would chase either.</summary>
    private void SolveLevels(PatchProblem problem)
    {
        int[] free = [.. parameters.Free];
        parameters.Free.RemoveAll(index => index >= ParameterLayout.Blur && index < parameters.Layout.Foreground(0));
        problem.Invalidate();
        Minimize(problem);
        parameters.Free.Clear();
        parameters.Free.AddRange(free);
        problem.Invalidate();
    }

    private Termination Minimize(PatchProblem problem)
    {
        Termination termination = FisherScoring.Minimize(problem, Math.Max(limit, iterations + LeastIterations), ref iterations, cancellation);
        problem.Restore();
        return termination;
    }

    private Band[] Bands()
    {
        double margin = surroundings.Margin(Quadrature.EdgeWidth(parameters.Blur), Setup is { Foreground: not null, Background: not null });
        Band[] bands = new Band[starts.Length];
        for (int member = 0; member < bands.Length; member++)
        {
            Figure figure = parameters.FigureAt(parameters.Values, member);
            (double inside, double outside) = parameters.Interior.Reach(figure, margin);
            bands[member] = new(figure.Outline, outside + roughness, inside + roughness);
        }

        return bands;
    }

    /// <summary>Whether an ellipse has left the object that it started on.</summary>
    private bool HasWandered()
    {
        for (int member = 0; member < starts.Length; member++)
        {
            ObjectParameters start = starts[member].As(parameters.Interior);
            double leash = surroundings.IsCluttered
                ? 0.2 * start.Outline.SemiMajorAxis + 0.2 * start.Outline.SemiMinorAxis + 3 * start.EdgeWidth
                : 3 * (start.Outline.SemiMajorAxis + 2 * start.EdgeWidth);
            if (parameters.OutlineOf(member).DistanceTo(start.Outline) + 2 * (parameters.Blur - start.Blur) > leash)
            {
                return true;
            }
        }

        return false;
    }

    /// <param name="calls">The blocks that are to be freed before the answer is final.</param>
    private Solution[] Conclude(PatchProblem problem, Review review, Termination termination, out List<BlockScore> calls)
    {
        (ObjectParameters[] answers, Solution[] solutions, FieldValues fields) = (new ObjectParameters[starts.Length], new Solution[starts.Length], parameters.ToFieldValues());
        for (int member = 0; member < answers.Length; member++)
        {
            answers[member] = parameters.ToObject(member, fields);
        }

        Assessment assessment = new(observation, surroundings, noise, parameters, problem, review, termination);
        for (int member = 0; member < answers.Length; member++)
        {
            Solution solution = answers[member].Contrast * starts[member].Contrast > 0 ? assessment.Of(member, answers[member]) : new(Estimate.Nothing, answers[member]);
            solutions[member] = solution.Estimate.Flags == FitFlags.NoContrast ? solution with { HasOutliers = hasOutliers } : solution with
            {
                HasOutliers = hasOutliers,
                Estimate = solution.Estimate with
                {
                    Iterations = iterations,
                    Model = new FittedScene(Setup, answers, member, surroundings, solution.Estimate.Window, noise.Scale, noise.Line),
                },
            };
        }

        calls = review.Calls(assessment.Moved, Array.Exists(solutions, static solution => !solution.Estimate.IsShapeless));
        if (calls.Exists(call => review.MustWait(call.Block)))
        {
            bool wantsInterior = calls[0].Block.Interior is not null;
            calls.RemoveAll(call => review.MustWait(call.Block));
            return Array.ConvertAll(solutions, solution => solution with { Evidence = (solution.Evidence ?? new()) with { IsWaiting = true, WantsInterior = wantsInterior } });
        }

        return solutions;
    }
}
