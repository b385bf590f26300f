using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Uncertainty;

namespace EllipseFit.Detection.Crowds;

/// <summary>Tells two like discs that overlap from one long thing, by fitting both.</summary>
internal static class Doublets
{
    // Two glowing beads have no waist. They pass for one ellipse at least this long, with an edge this soft beside its semi-minor axis.
    private const double LeastElongation = 1.3, LeastSoftness = 0.3;

    // Two ellipses that are smaller or longer than this can stand in for nearly any blemish of one.
    private const double LeastRadius = 3.5, MostElongation = 1.15;

    /// <summary>The fit, which fails where it leaves more than noise and two discs do not.</summary>
    public static Solution Doubt(Observation observation, Solution fit, CancellationToken cancellation)
    {
        if (fit.ResidualsAreNoise || !fit.Estimate.HasCenter || fit.Answer.Interior.HasWall || !(IsWaisted(fit) || IsSoft(fit.Answer)))
        {
            return fit;
        }

        // The pair has the one's second moments, in which each disc counts a quarter of its squared radius.
        (ObjectParameters whole, Ellipse ellipse) = (fit.Answer, fit.Answer.Outline.ToEllipse());
        (double major, double minor, double blur) = (ellipse.SemiMajorAxis, ellipse.SemiMinorAxis, observation.Setup.Blur ?? (IsSoft(whole) ? 0.6 : 1) * whole.Blur);
        double radius = Math.Sqrt(minor * minor + 4 * Math.Max(whole.Blur * whole.Blur - blur * blur, 0));
        double reach = IsSoft(whole) ? Math.Sqrt(major * major - minor * minor) / 2 : major - minor;
        Level level = IsSoft(whole) ? new(whole.Background.Value + whole.Contrast * major * minor / (2 * radius * radius)) : whole.Foreground;
        ObjectParameters Half(int side) => new(
            Outline.Circle(ellipse.CenterX + side * reach * Math.Cos(ellipse.AngleRadians), ellipse.CenterY + side * reach * Math.Sin(ellipse.AngleRadians), radius), blur, level, whole.Background);
        return Array.TrueForAll(GroupFit.Run(observation, [Half(-1), Half(1)], Surroundings.Empty, cancellation), IsPlainDisc)
            ? fit with { Estimate = fit.Estimate.Fail(ShapeChecks.Doublet) }
            : fit;
    }

    private static bool IsPlainDisc(Solution half) => half is { ResidualsAreNoise: true, Estimate.Model: not null, Answer.Outline: { Radius: > LeastRadius } outline }
        && outline.SemiMajorAxis < MostElongation * outline.SemiMinorAxis;

    private static bool IsWaisted(Solution fit) => Array.Exists(fit.Estimate.Failures, failure => ReferenceEquals(failure.Check, ShapeChecks.Waisted));

    private static bool IsSoft(ObjectParameters fit) =>
        fit.Outline.Radius > LeastRadius && fit.Outline.SemiMajorAxis > LeastElongation * fit.Outline.SemiMinorAxis && fit.Blur > LeastSoftness * fit.Outline.SemiMinorAxis;
}
