using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Optics;
using EllipseFit.Uncertainty;

namespace EllipseFit.Detection.Crowds;

/// <summary>Tells two like discs that overlap from one long thing, by fitting both.</summary>
internal static class Doublets
{
    // Two glowing beads have no waist. They pass for one ellipse at least this long, with an edge this soft beside its semi-minor axis.
    private const double LeastElongation = 1.3, LeastSoftness = 0.3;

    // Two ellipses that are smaller or longer than this can stand in for nearly any blemish of one.
    private const double LeastRadius = 3.5, MostElongation = 1.15;

    // Samples so many pixels apart have their own noise, of which their second difference has 2.4 times as much.
    private const double Span = 3, RoughBend = 4;

    private const int Places = 32;

    /// <summary>The fit, which fails where it leaves more than noise and two discs do not.</summary>
    public static Solution Doubt(SearchInput input, Solution fit)
    {
        (Observation observation, ObjectParameters whole) = (input.Observation, WithoutStreak(fit.Answer));
        if (fit.ResidualsAreNoise || !fit.Estimate.HasCenter || fit.Answer.Interior.HasWall || !(IsWaisted(fit) || IsSoft(whole)) || IsOnTexture(input.Pyramid, fit.Answer))
        {
            return fit;
        }

        // The pair has the one's second moments, in which each disc counts a quarter of its squared radius.
        Ellipse ellipse = whole.Outline.ToEllipse();
        (double major, double minor, double blur) = (ellipse.SemiMajorAxis, ellipse.SemiMinorAxis, observation.Setup.Blur ?? (IsSoft(whole) ? 0.6 : 1) * whole.Blur);
        double radius = Math.Sqrt(minor * minor + 4 * Math.Max(whole.Blur * whole.Blur - blur * blur, 0));
        double reach = IsSoft(whole) ? Math.Sqrt(major * major - minor * minor) / 2 : major - minor;
        Level level = IsSoft(whole) ? new(whole.Background.Value + whole.Contrast * major * minor / (2 * radius * radius)) : whole.Foreground;
        ObjectParameters Half(int side) => new(
            Outline.Circle(ellipse.CenterX + side * reach * Math.Cos(ellipse.AngleRadians), ellipse.CenterY + side * reach * Math.Sin(ellipse.AngleRadians), radius), blur, level, whole.Background);
        return Array.TrueForAll(GroupFit.Run(observation, [Half(-1), Half(1)], Surroundings.Empty, input.Cancellation), IsPlainDisc)
            ? fit with { Estimate = fit.Estimate.Fail(ShapeChecks.Doublet) }
            : fit;
    }

    /// <summary>A streak in the optics can stand in for the second disc, so its length is given back to the outline.</summary>
    private static ObjectParameters WithoutStreak(ObjectParameters fit) =>
        Streak.StretchOf(fit.OpticsShape) is var (plus, cross) && (plus, cross) != default && fit.Outline.AddToSquare(4 * plus, 4 * cross, -4 * plus) is { IsValid: true } longer ? fit with { Outline = longer } : fit;

    /// <summary>Whether most of the ground beside it bends far more than noise would make it, so that no fit can leave only noise.</summary>
    private static bool IsOnTexture(Pyramid pyramid, ObjectParameters fit)
    {
        (Raster level, Outline ground, int rough) = (pyramid.Levels[0], fit.Outline.Grow(2.5 * fit.EdgeWidth), 0);
        for (int i = 0; i < Places; i++)
        {
            (double sin, double cos) = Math.SinCos(Math.Tau * i / Places);
            (double x, double y) = ground.PointAt(cos, sin);
            double bend = level.Sample(x - Span * sin, y + Span * cos) + level.Sample(x + Span * sin, y - Span * cos) - 2 * level.Sample(x, y);
            rough += pyramid.Has(x, y) && Math.Abs(bend) > RoughBend * level.NoiseGain * pyramid.NoiseAt(x, y) ? 1 : 0;
        }

        return ground.SemiMinorAxis > 4 * Span && 2 * rough > Places;
    }

    private static bool IsPlainDisc(Solution half) => half is { ResidualsAreNoise: true, Estimate.Model: not null, Answer.Outline: { Radius: > LeastRadius } outline }
        && outline.SemiMajorAxis < MostElongation * outline.SemiMinorAxis;

    private static bool IsWaisted(Solution fit) => Array.Exists(fit.Estimate.Failures, failure => ReferenceEquals(failure.Check, ShapeChecks.Waisted));

    private static bool IsSoft(ObjectParameters fit) =>
        fit.Outline.Radius > LeastRadius && fit.Outline.SemiMajorAxis > LeastElongation * fit.Outline.SemiMinorAxis && fit.Blur > LeastSoftness * fit.Outline.SemiMinorAxis;
}
