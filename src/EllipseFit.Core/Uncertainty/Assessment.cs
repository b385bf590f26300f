using System.Runtime.CompilerServices;
using EllipseFit.Estimation;
using EllipseFit.Estimation.Noise;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics;

namespace EllipseFit.Uncertainty;

/// <summary>Turns a solved and reviewed problem into an estimate for each of its members: one covariance, and one verdict.</summary>
internal sealed class Assessment(
    Observation observation, Surroundings surroundings, NoiseModel noise, FitParameters parameters, PatchProblem problem, Review review, Termination termination)
{
    /// <summary>For each held block, the most that it would move any member assessed so far, in squared errors.</summary>
    public double[] Moved { get; } = new double[review.Test.Scores.Length];

    private FitSetup Setup => observation.Setup;

    private ScoreTest Test => review.Test;

    [MethodImpl(Lanes.Warm)]
    public Solution Of(int member, ObjectParameters answer)
    {
        using Arena.Scope scope = Arena.Current.Open();
        (EdgeSurvey edge, ResidualSurvey residuals) = (review.Edges[member], review.Residuals[member]);
        Span<double> sources = Arena.Current.RentSpan<double>(Test.Size * ScoreTest.Width);
        Reported.Differentiate(parameters, review.Indices, member, answer, noise.Scale, sources);
        Test.ToSources(sources);

        // The test has already allowed for part of the misfit.
        double scale = ErrorScale.Of(edge, residuals, noise.IsEstimated, answer.EdgeWidth, WidthDoubt(answer, sources)), rest = scale / review.Misfit;
        ErrorBudget budget = new();
        budget.Add(sources, 0, Test.Free, rest);
        FitFacts facts = new(observation, problem.Patch, answer, edge, residuals with { Unexplained = residuals.Unexplained / VisibleContrast(answer) }, budget.Covariance)
        {
            Termination = termination,
            FreeCount = Test.Free,
            IsInClump = parameters.Layout.Members > 1,
            IsCluttered = surroundings.IsCluttered,
            HasSaturated = problem.Likelihood.HasSaturated,
            Step = noise.IsEstimated ? Setup.StepAt(answer.Background.Value) / noise.Scale.Unit : null,
        };
        facts.GivenShift = AddHeldBlocks(budget, sources, rest);
        FailedCheck[] failures = Verdict.Of(facts);
        if (failures is [{ Check.Flag: FitFlags.NoContrast }, ..])
        {
            return new(Estimate.Nothing with { Failures = failures }, answer) { ResidualsAreNoise = facts.ResidualsAreNoise };
        }

        Stripes.AddTo(budget, problem, review, sources, Math.Max(review.Misfit, ErrorScale.OfCorrelation(residuals, answer.EdgeWidth)));
        AddUnseen(budget, answer, facts.IsResolved);
        if (noise.ClipsLow)
        {
            ClippedGround.AddTo(budget, problem, review, sources, noise.Clipping.LowLimit);
        }

        return new(ToEstimate(answer, facts, budget, failures), answer) { ResidualsAreNoise = facts.ResidualsAreNoise, Evidence = Share(member, sources, rest) };
    }

    private static FitFlags When(bool condition, FitFlags flag) => condition ? flag : FitFlags.None;

    private double WidthDoubt(ObjectParameters answer, ReadOnlySpan<double> sources)
    {
        double variance = 0;
        for (int row = 0; row < Test.Free; row++)
        {
            variance += sources[row * ScoreTest.Width + Reported.Blur] * sources[row * ScoreTest.Width + Reported.Blur];
        }

        return Math.Sqrt(variance / review.Misfit) * answer.Blur / (answer.EdgeWidth * answer.EdgeWidth);
    }

    /// <summary>A held block adds what the data and its prior leave open, and the step that it would take, as far as it is believed in.</summary>
    /// <returns>How far the values that the user gave have moved the size, in pixels.</returns>
    private double AddHeldBlocks(ErrorBudget budget, ReadOnlySpan<double> sources, double scale)
    {
        Span<double> shift = stackalloc double[Reported.Count], plain = stackalloc double[budget.Covariance.Length];
        budget.Covariance.CopyTo(plain);
        int tone = review.ToneDoubt > 0 ? review.Indices.AsSpan().IndexOf(ParameterLayout.Tone) : -1;
        ReadOnlySpan<double> byTone = tone < 0 ? [] : sources[(tone * ScoreTest.Width)..];
        double given = 0;
        for (int i = 0; i < Moved.Length; i++)
        {
            BlockScore score = Test.Scores[i];
            Test.GetShift(sources, score, shift);
            Moved[i] = Math.Max(Moved[i], ErrorBudget.InErrors(shift, plain, byTone, tone < 0 ? 0 : review.ToneDoubt / Test.StepOf(tone).Error));
            budget.Add(sources, score.Row, score.Block.Size, scale * double.Lerp(score.Block.Rule.Doubt, 1, score.Belief));
            budget.Add(shift, score.Belief);
            bool isGiven = score is { IsCalled: true, Block: { MayBeFreed: false, Interior: null } } && !parameters.Layout.IsOpticsShape(score.Block.First);
            given += isGiven ? (shift[2] + shift[4]) / 2 : 0;
        }

        return Math.Abs(given);
    }

    /// <summary>Two errors that leave no trace in the likelihood's curvature.</summary>
    private void AddUnseen(ErrorBudget budget, ObjectParameters answer, bool isResolved)
    {
        // A level with too little noise to dither its rounding is off alike in all its pixels, which moves the whole edge.
        double RoundingOf(Level level, double? given) => Math.Pow(Setup.StepAt(level.Value), 2) / 12 is var variance
            && given is null && noise.Line?.At(noise.Scale.From(level.Value)) * noise.Scale.Unit * noise.Scale.Unit < 1.5 * variance ? variance : 0;
        double size = Math.Sqrt(RoundingOf(answer.Foreground, Setup.Foreground) + RoundingOf(answer.Background, Setup.Background)) * answer.EdgeWidth / answer.Contrast;
        budget.Add([0, 0, size, 0, size], 1);

        // From an unresolved size down to a point the likelihood is flat.
        size = Math.Max(answer.Outline.SemiMinorAxis, answer.EdgeWidth) / 2;
        budget.Add([0, 0, size, 0, size], isResolved ? 0 : 1);
    }

    /// <summary>The share of the contrast that is not clipped away.</summary>
    private double VisibleContrast(ObjectParameters answer)
    {
        Clipping clipping = noise.Clipping;
        double Seen(Level level) => Math.Min(Math.Max(noise.Scale.From(level.Value), clipping.LowValue), clipping.HighValue);
        return noise.IsEstimated ? (Seen(answer.Foreground) - Seen(answer.Background)) * noise.Scale.Unit / answer.Contrast : 1;
    }

    private Estimate ToEstimate(ObjectParameters answer, FitFacts facts, ErrorBudget budget, FailedCheck[] failures)
    {
        (ResidualSurvey residuals, Interior interior) = (facts.Residuals, answer.Interior);
        double chiSquare = residuals.ChiSquare / (residuals.Pixels - Test.Free);
        Measured flux = budget.Measure(Reported.Flux, Reported.FluxOf(answer));
        if (interior.Texture is not null && TexturedFlux.Beyond(observation, answer, noise.VarianceAt(answer.Foreground.Value)) is var middle)
        {
            flux = new(flux.Value + middle.Value, double.Hypot(flux.Error, middle.Error));
        }

        return new()
        {
            Outline = answer.Outline,
            Covariance = budget.Covariance,
            Blur = interior.HasEdge ? budget.Measure(Reported.Blur, answer.Blur) : Measured.Undefined,
            Foreground = budget.Measure(Reported.Foreground, Setup.Scale.ToStored(answer.Foreground.Value)),
            Background = budget.Measure(Reported.Background, Setup.Scale.ToStored(answer.Background.Value)),
            DomeFraction = interior.Fraction is { IsOptional: false } ? budget.Measure(Reported.Fraction, answer.Fraction) : null,
            Wall = interior.HasWall ? budget.Measure(Reported.Wall, answer.Wall) : null,
            Flux = flux,
            Interior = interior.Name,
            VisibleFraction = facts.Used,
            Failures = failures,
            Flags = Verdict.FlagsOf(failures) | Setup.Flags | When(facts.HasSaturated, FitFlags.Saturated) | When(facts.IsCut, FitFlags.CutByBorder)
                | When(facts.IsOccluded, FitFlags.Occluded),

            // An estimated variance takes in the misfit, so χ² is measured against the part that pixels do not share.
            ReducedChiSquare = noise.IsEstimated ? chiSquare / (1 - Math.Min(residuals.Correlation, 0.999)) : chiSquare,
            DegreesOfFreedom = Math.Min(parameters.Layout.GeometryCount, Outline.Size),
            Window = answer.Outline.Bounds(4 * answer.EdgeWidth + 4 + answer.Wall / 2).Intersect(observation.Area),
        };
    }

    /// <summary>What the frame needs of this fit to settle its optics, its tone and its interiors.</summary>
    private SharedEvidence? Share(int member, ReadOnlySpan<double> sources, double scale)
    {
        SharedEvidence? evidence = surroundings.Optics is null || Setup.Blur is not null ? null : ShareOptics(member, sources, scale);
        foreach (BlockScore score in Test.Scores)
        {
            Measured step = Test.StepOf(score.Row);
            if (score.Block.First == ParameterLayout.Tone)
            {
                double[] byTone = new double[Reported.Count];
                FlatMatrix.AddScaled(byTone, sources[(score.Row * ScoreTest.Width)..], 1 / step.Error);
                evidence = (evidence ?? new()) with { ByTone = byTone, Tone = member == 0 ? (step with { Error = step.Error * Math.Sqrt(scale) }, review.Discount) : null };
            }
            else if (surroundings.Optics is not null && score.Block is { First: ParameterLayout.Fraction, MayBeFreed: true, Interior: Interior interior })
            {
                evidence = (evidence ?? new()) with { Refinement = (interior, step with { Error = step.Error * Math.Sqrt(scale) }) };
            }
        }

        return evidence;
    }

    private SharedEvidence ShareOptics(int member, ReadOnlySpan<double> sources, double scale)
    {
        OpticsEvidence optics = new(isWitness: member == 0);
        Span<double> sensitivity = stackalloc double[Reported.Count];
        for (int row = Test.Free; row < Test.Size; row++)
        {
            if (!parameters.Layout.IsOpticsShape(review.Indices[row]))
            {
                continue;
            }

            int i = review.Indices[row] - ParameterLayout.OpticsShape;
            Test.GetSensitivity(sources, row, sensitivity);
            for (int k = 0; k < sensitivity.Length; k++)
            {
                optics.Sensitivity(i)[k] = (float)sensitivity[k];
            }

            for (int other = Test.Free; optics.IsWitness && other <= row; other++)
            {
                if (parameters.Layout.IsOpticsShape(review.Indices[other]) && review.Indices[other] - ParameterLayout.OpticsShape is var j)
                {
                    optics.Information(i, j) = (float)((Test.Shared(row, other) - (i == j ? parameters.Priors[review.Indices[row]].Weight : 0)) / scale);
                }
            }

            if (optics.IsWitness)
            {
                optics.Gradient(i) = (float)(Test.Gradient(row) / scale);
            }
        }

        return new() { Optics = optics, EdgeChiSquare = review.EdgeChiSquare / scale, Discount = review.Discount };
    }
}
