using EllipseFit.Estimation.Diagnosis;
using EllipseFit.Estimation.Noise;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics;

namespace EllipseFit.Estimation;

/// <summary>Fits one ellipse, or a few that share their blur and background, from given starts by maximum likelihood.</summary>
internal sealed class GroupFit
{
    private const int IterationLimit = 60;
    private const int LeastIterations = 6;
    private const int PatchLimit = 8;
    private const double LargeRadius = 15;

    private readonly Observation observation;
    private readonly ObjectParameters[] starts;
    private readonly Surroundings surroundings;
    private readonly CancellationToken cancellation;
    private readonly NoiseModel noise;
    private readonly FitParameters parameters;
    private int iterations;
    private int limit;

    private GroupFit(Observation observation, ObjectParameters[] starts, Surroundings surroundings, CancellationToken cancellation)
    {
        (this.observation, this.starts, this.surroundings, this.cancellation) = (observation, starts, surroundings, cancellation);
        noise = new NoiseModel(Setup, starts);
        parameters = new FitParameters(Setup, noise, starts);
    }

    private FitSetup Setup => observation.Setup;

    public static Solution[] Run(Observation observation, ObjectParameters[] starts, Surroundings surroundings, CancellationToken cancellation)
    {
        GroupFit fit = new(observation, starts, surroundings, cancellation);
        if (!(fit.noise.Contrast > 0 && double.IsFinite(fit.noise.Contrast)))
        {
            return Array.ConvertAll(starts, start => new Solution(Estimate.Nothing, start));
        }

        Solution[] solutions = fit.Solve();
        if (ClippingDoubt.Of(observation.Setup, fit.noise, solutions[0]) is not ClippingDoubt doubt)
        {
            return solutions;
        }

        doubt.Assume(fit.noise);
        Solution[] censored = fit.Solve();
        return doubt.IsBorneOutBy(censored[0], solutions[0], observation) ? censored : solutions;
    }

    /// <summary>Solves on a patch around the edges, and on a new one whenever an edge moves out of it.</summary>
    private Solution[] Solve()
    {
        Arena arena = Arena.Current;
        limit = iterations + (surroundings.IsCluttered ? IterationLimit / 2 : IterationLimit);
        for (int patches = 1; ; patches++)
        {
            using Arena.Scope scope = arena.Open();
            Band[] bands = Bands();
            PatchProblem problem = new(arena, observation, noise, parameters, bands, surroundings);
            Span<double> information = arena.RentSpan<double>(parameters.Values.Length * parameters.Values.Length);
            Termination termination = Converge(problem, bands, information, out bool hasOutliers);
            EdgeSurvey edge = EdgeSurvey.Of(problem, 0, parameters.OutlineOf(0));
            (double X, double Y) doubt = default;
            if (termination == Termination.Converged && Shading.Admit(Setup, parameters, problem, edge, out doubt))
            {
                termination = Minimize(problem, information);
                edge = EdgeSurvey.Of(problem, 0, parameters.OutlineOf(0));
            }

            if (termination != Termination.LeftRange || patches == (surroundings.IsCluttered ? PatchLimit / 2 : PatchLimit) || HasWandered())
            {
                Assessment assessment = new(observation, noise, parameters, problem, Cholesky.Invert(information, problem.Size), surroundings.IsCluttered) { CenterDoubt = doubt };
                return Conclude(assessment, edge, termination, hasOutliers);
            }
        }
    }

    /// <summary>Minimises, and again whenever the answer changes which pixels should count.</summary>
    private Termination Converge(PatchProblem problem, Band[] bands, Span<double> information, out bool hasOutliers)
    {
        Crossings? crossings = Crossings.Hide(Arena.Current, problem, bands);
        OutlierScreen screen = new(Arena.Current, problem, Setup.Robust);
        bool Screen() => screen.Update(noise.Contrast, Quadrature.EdgeWidth(parameters.Blur));
        if (Setup.Robust)
        {
            // A glint must be out before the first step, or it drags the outline onto itself.
            problem.Restore();
            Screen();
        }

        AdmitStrongShading(problem, bands);
        Termination termination = Minimize(problem, information);
        if (termination == Termination.Converged && !Setup.Robust && crossings?.Reveal(parameters.ContrastOf(0)) == true)
        {
            termination = Minimize(problem, information);
        }

        while (termination == Termination.Converged && Screen())
        {
            termination = Minimize(problem, information);
        }

        hasOutliers = screen.OutlierShare > 0;
        if (hasOutliers && !Setup.Robust && termination == Termination.Converged && bands is [Band band]
            && !Verdict.Departs(EdgeSurvey.Of(problem, 0, parameters.OutlineOf(0)), band.Outline) && screen.OutlierShare < 0.15)
        {
            screen.Widen(Quadrature.EdgeWidth(parameters.Blur));
            termination = Minimize(problem, information);
        }

        return termination;
    }

    /// <summary>Across a large ellipse shading can outweigh the contrast, and would carry a level fit away before it converged.</summary>
    private void AdmitStrongShading(PatchProblem problem, Band[] bands)
    {
        if (bands is [{ Hole: not null, Outline: { Radius: > LargeRadius } outline }])
        {
            problem.Restore();
            problem.Likelihood.Adapt(problem.Model, isEvaluated: true);
            if (problem.Likelihood.LeastNoise > 0.1 * noise.Contrast && problem.Likelihood.Misfit > 0.5)
            {
                Shading.Admit(Setup, parameters, problem, EdgeSurvey.Of(problem, 0, outline), out _);
            }
        }
    }

    private Termination Minimize(PatchProblem problem, Span<double> information)
    {
        Termination termination = FisherScoring.Minimize(problem, information, Math.Max(limit, iterations + LeastIterations), ref iterations, cancellation);
        problem.Restore();
        return termination;
    }

    private Band[] Bands()
    {
        double edgeWidth = Quadrature.EdgeWidth(parameters.Blur);
        double outside = surroundings.Margin(edgeWidth, Setup is { Foreground: not null, Background: not null });
        Band[] bands = new Band[starts.Length];
        for (int member = 0; member < bands.Length; member++)
        {
            // A flat interior tells only its level, which a band shows as well, and nearer to where it matters.
            Outline outline = parameters.OutlineOf(member);
            bands[member] = new(outline, outside, Setup.Interior.HasFraction ? double.PositiveInfinity : 4 * edgeWidth + 4);
        }

        return bands;
    }

    /// <summary>Whether an ellipse has left the object that it started on.</summary>
    private bool HasWandered()
    {
        for (int member = 0; member < starts.Length; member++)
        {
            ObjectParameters start = starts[member];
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

    private Solution[] Conclude(Assessment assessment, EdgeSurvey firstEdge, Termination termination, bool hasOutliers)
    {
        ObjectParameters[] answers = new ObjectParameters[starts.Length];
        for (int member = 0; member < answers.Length; member++)
        {
            answers[member] = parameters.ToParameters(member);
        }

        Solution[] solutions = new Solution[starts.Length];
        for (int member = 0; member < answers.Length; member++)
        {
            EdgeSurvey edge = member == 0 ? firstEdge : assessment.SurveyEdge(member);
            bool isQuiet = false;
            Estimate estimate = answers[member].Contrast * starts[member].Contrast > 0
                ? assessment.Of(member, answers[member], edge, termination, out isQuiet)
                : Estimate.Nothing;
            estimate = estimate.Flags == FitFlags.NoContrast ? estimate : estimate with
            {
                Iterations = iterations,
                Model = new FittedScene(Setup, answers, member, surroundings, estimate.Window, noise.Scale, noise.Line),
            };
            solutions[member] = new(estimate, answers[member]) { ResidualsAreNoise = isQuiet, HasOutliers = hasOutliers };
        }

        return solutions;
    }
}
