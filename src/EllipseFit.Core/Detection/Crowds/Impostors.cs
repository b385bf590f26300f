using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Uncertainty;

namespace EllipseFit.Detection.Crowds;

/// <summary>Fits that pass every check of their own pixels, and that only the rest of the frame gives away.</summary>
internal sealed class Impostors(Pyramid pyramid, Crowd crowd, FitIndex usable)
{
    // Of the ring around a thing: from this share of steep places it is lost in clutter, and a streak among the sparser lines of a grain.
    private const double ClutteredShare = 0.15, GrainedShare = 0.06;

    // As a share of the radius: a thicker wall is a member with a core, as a bubble is, and ends at its outer edge.
    private const double ThickWall = 0.3;

    private const double StreakElongation = 2.2;

    // Dust out of focus is this much fainter and softer than the things that the picture is of.
    private const double Fainter = 0.06, Softer = 1.5;

    // Directions, and how far out in a ring.
    private static readonly (double Cos, double Sin, double Share)[] Places =
        [.. Enumerable.Range(0, 96).Select(CalmSlopes.Place).Select(place => (Math.Cos(Math.Tau * place.X), Math.Sin(Math.Tau * place.X), place.Y))];

    private readonly Rim? typical = crowd.Members.OrderBy(member => member.Contrast).ElementAtOrDefault(crowd.Members.Count / 2);

    /// <summary>Whether a fit is a failed one of a member or of a piece of it, a gap between members, or one outline around several.</summary>
    public bool IsExplainedAway(Solution fit)
    {
        Outline outline = fit.Answer.Outline;
        return outline.IsValid && fit is not { Estimate.IsUsable: true, ResidualsAreNoise: true }
            && ((crowd.IsGap(outline, fit.Sign) && !IsCore(outline)) || crowd.SpansSeveral(outline, fit.Sign) || (fit.Answer.Wall > ThickWall * outline.Radius && crowd.MemberAt(outline, fit.Sign) is not null)
                || (!fit.Estimate.HasSize && crowd.Near(outline, 2).Any(member => member.Outline.Grow(member.Width).RelativeRadius(outline.X, outline.Y) < 1)));
    }

    /// <summary>The fit, which fails where it is more likely a grain of texture, a piece of lettering or a shadow.</summary>
    public Solution Doubt(Solution fit)
    {
        Outline outline = fit.Answer.Outline;
        if (!fit.Estimate.HasSize || fit.Answer.Interior.HasWall || crowd.MemberAt(outline, fit.Sign) is not null)
        {
            return fit;
        }

        Rim? rim = crowd.Trace(outline, fit.Sign);
        bool isChance = outline.Radius < Rim.LargestChanceRadius
            ? (fit.Estimate.Model is null || rim is not { IsClean: true, IsDistinct: true }) && ((!fit.ResidualsAreNoise && rim is not null && crowd.Census.IsOfTexture(rim)) || Clutter(fit) > ClutteredShare)
            : IsStreak(fit) ? rim is not { IsClean: true } && Clutter(fit) > GrainedShare
            : outline.Radius < 1.5 * Rim.LargestChanceRadius && !fit.ResidualsAreNoise && rim is not { IsShapely: true } && Clutter(fit) > 2 * ClutteredShare;
        return isChance ? fit with { Estimate = fit.Estimate.Fail(ContrastChecks.Grain) }
            : rim is not { IsGood: true } && IsShadow(fit.Answer) ? fit with { Estimate = fit.Estimate.Fail(ContrastChecks.Shadow) }
            : fit;
    }

    /// <summary>The inside of a cell lies between its neighbours' walls too.</summary>
    private bool IsCore(Outline outline) =>
        usable.Near(outline, 0).Any(cell => cell.Answer.Outline is var wall && wall.Radius > outline.Radius && wall.DistanceTo(outline) < ThickWall * wall.Radius);

    /// <summary>Two lines of a grain that bend towards each other make the sides of a long ellipse, whose ends are then cut or missing.</summary>
    private static bool IsStreak(Solution fit) => !fit.ResidualsAreNoise && fit.Answer.Outline.SemiMajorAxis > StreakElongation * fit.Answer.Outline.SemiMinorAxis
        && (!fit.Estimate.IsUsable || (fit.Estimate.Flags & (FitFlags.CutByBorder | FitFlags.Occluded)) != 0);

    private bool IsShadow(ObjectParameters fit) => typical is not null && fit.EdgeWidth > Softer * typical.Width
        && Math.Abs(fit.Contrast) < Fainter * Math.Abs(pyramid.Scale.ToLinear(typical.Inside) - pyramid.Scale.ToLinear(typical.Outside));

    /// <summary>The share of the ring around a fit that has at least half the slope of its own edge.</summary>
    private double Clutter(Solution fit)
    {
        (Raster level, Outline outline) = (pyramid.Levels[0], fit.Answer.Outline);
        float? SlopeAt((double X, double Y) point) => pyramid.Area.Contains(point.X, point.Y) && level.Nearest(point.X, point.Y) is var (column, row) ? CalmSlopes.SlopeAt(level, column, row) : null;
        (double sum, int onEdge, int inRing, int steep) = (0, 0, 0, 0);
        foreach ((double cos, double sin, _) in Places)
        {
            (sum, onEdge) = SlopeAt(outline.PointAt(cos, sin)) is float slope ? (sum + slope, onEdge + 1) : (sum, onEdge);
        }

        // The edges of other usable things are no clutter.
        double bar = Math.Max(0.5 * sum / Math.Max(onEdge, 1), EdgeAccount.LeastSlope(pyramid, outline.X, outline.Y)), gap = 2 + 2 * fit.Answer.EdgeWidth, width = 4 + 2 * outline.Radius;
        (Outline Outline, double Reach)[] others = Array.ConvertAll(usable.Near(outline, gap + width + 2), other => (other.Answer.Outline, 2 + 2 * other.Answer.EdgeWidth));
        bool IsFree((double X, double Y) point) => !Array.Exists(others, other => other.Outline.SignedDistance(point.X, point.Y) < other.Reach);
        foreach ((double cos, double sin, double share) in Places)
        {
            if (outline.Grow(gap + share * width).PointAt(cos, sin) is var point && SlopeAt(point) is float slope)
            {
                (inRing, steep) = (inRing + 1, steep + (slope > bar && IsFree(point) ? 1 : 0));
            }
        }

        return steep / (double)Math.Max(inRing, 1);
    }
}
