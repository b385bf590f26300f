using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Optics;
using EllipseFit.Uncertainty;

namespace EllipseFit.Published;

/// <summary>The paper's estimator on photon counts, with a verdict on its answer.</summary>
internal static class PublishedEstimator
{
    private static readonly Check Misfit = ShapeChecks.Unexplained with { Measure = "the residuals show more than one flat ellipse", Advice = "Use the exact model." };

    public static Estimate Estimate(double[] counts, PublishedSetup setup, Ellipse start, double startBlur, CancellationToken cancellation)
    {
        PublishedObjective objective = new(counts, setup, cancellation);
        PublishedOptimum optimum = PublishedOptimum.Find(objective, objective.ToEta(start, startBlur));
        (double[] eta, int size) = (optimum.Eta, optimum.Eta.Length);
        (Ellipse ellipse, double blur) = (objective.ToEllipse(eta), objective.ToBlur(eta));
        Outline outline = Outline.From(ellipse);
        if (!outline.IsValid || new PublishedMisfit(counts, setup, objective, eta) is not { HasContrast: true } misfit)
        {
            return Estimation.Estimate.Nothing with { Window = setup.Region };
        }

        // The inverse Hessian takes the noise law and the levels on trust. Where the image belies them, the errors must say so.
        double scatter = misfit.IsOverdispersed ? misfit.ReducedChiSquare : 1;
        double[] covariance = [.. Enumerable.Range(0, size * size).Select(i =>
            scatter * (optimum.Covariance?[i] ?? double.NaN) + misfit.LevelShift[i / size] * misfit.LevelShift[i % size])];
        double[] outlineCovariance = optimum.OutlineCovariance(objective, covariance);
        if (setup.IsClipped)
        {
            // Clipping hides how high the edge rises, so its middle is known only to about its width.
            double[] growth = [0, 0, 1, 0, 1];
            outlineCovariance =
                [.. outlineCovariance.Select((value, i) => value + (blur * blur + 0.1) * growth[i / Outline.Size] * growth[i % Outline.Size])];
        }

        double minorError = new EllipseColumns(outline, outlineCovariance, 0).Error(3);
        double needed = Math.Max(3 * minorError, setup.IsForegroundGuessed ? 2 * double.Hypot(blur, 0.4) : 0);
        FailedCheck?[] found =
        [
            optimum.Covariance is null ? new(SolverChecks.NotConverged) : null,
            misfit.IsPoor ? new(Misfit) : null,
            outline.SemiMinorAxis < needed ? new(ResolutionCheck.Unresolved, outline.SemiMinorAxis, needed) : null,
        ];
        FailedCheck[] failures = [.. found.OfType<FailedCheck>()];
        return new Estimate
        {
            Outline = outline,
            Covariance = outlineCovariance,
            Blur = new(blur, setup.Blur is null ? BlurError(objective, eta, covariance[^1]) : 0),
            Foreground = new(setup.Scale.ToGreyValue(setup.Foreground), 0),
            Background = new(setup.Scale.ToGreyValue(setup.Background), 0),
            Interior = Interior.Flat.Name,
            Failures = failures,
            Flags = Verdict.FlagsOf(failures)
                | (setup.IsClipped ? FitFlags.Saturated : 0)

                // The paper's blur is wrong wherever light reaches the border, even if the outline does not.
                | (setup.Region.Contains(outline.Bounds(1.5 * blur - 0.5)) ? 0 : FitFlags.CutByBorder),
            ReducedChiSquare = misfit.ReducedChiSquare,
            Iterations = optimum.Iterations,
            Window = setup.Region,
            Model = new PublishedFittedModel(setup, ellipse, blur),
        };
    }

    /// <summary>NaN where the blur was too small to have a say in the Hessian.</summary>
    private static double BlurError(PublishedObjective objective, double[] eta, double variance) =>
        variance > 0 ? 2 * Math.Abs(eta[PublishedObjective.BlurIndex]) * objective.Side * Math.Sqrt(variance) : double.NaN;
}
