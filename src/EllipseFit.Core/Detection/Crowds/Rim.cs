using EllipseFit.Geometry;

namespace EllipseFit.Detection.Crowds;

/// <summary>The ellipse through a thing's steepest edge, with no model of the light on either side. Levels are on the pyramid's scale.</summary>
/// <param name="Sign">+1 where the inside is brighter.</param>
internal sealed record Rim(Outline Outline, int Sign)
{
    /// <summary>In pixels. A larger outline is too long to follow an ellipse by chance.</summary>
    public const double LargestChanceRadius = 12;

    // Chance gives a support of about a half. A disc that touches six others has 0.4 to 0.7, and a lone one over 0.9.
    private const double HemmedSupport = 0.45, PlausibleSupport = 0.58, RoundSupport = 0.6, ShapelySupport = 0.7, FlawlessSupport = 0.8, CleanSupport = 0.9;

    // The share of an outline along which a neighbour that touches it leaves no edge.
    private const double ContactShare = 0.08;

    // As shares of the radius: a hexagon has 4%, a square 10% and a triangle over 15%.
    private const double SmoothRoughness = 0.065, ShapelyRoughness = 0.1, PlausibleRoughness = 0.16;

    // Of the axes. The longer an ellipse may be, the more readily it fits a piece of a line.
    private const double RoundElongation = 1.2, ShapelyElongation = 2, MostElongation = 3;

    // A letter is about as steep inside as at its outline. The hills of smoothed noise and the bumps of a weave are 2 to 3 times as steep there.
    private const double LeastClarity = 1.7, HillClarity = 3.1, FlawlessClarity = 5;

    // The steepest edges of a texture are under ten times as steep as its calmest quarter.
    private const double TextureProminence = 12, LeastDistinctness = 0.6;

    // In pixels: small print stands out as well as any particle, so at its size that counts only for a nearly whole edge.
    private const double LetterRadius = 6;

    // Less than half of an outline fits too many ellipses, and one under 6 pixels across has no shape to judge.
    private const double LeastVisible = 0.55, LeastSemiAxis = 2.8;

    /// <summary>The share of the outline in view along which an edge runs close by and in the same direction.</summary>
    public required double Support { get; init; }

    /// <summary>The share of the outline that is in view.</summary>
    public required double Visible { get; init; }

    /// <summary>The RMS distance of the edge from the outline, in pixels.</summary>
    public required double Roughness { get; init; }

    /// <summary>The edge's median slope over that of whatever lies in the middle.</summary>
    public required double Clarity { get; init; }

    /// <summary>The edge's median slope over that of the frame's calm parts.</summary>
    public required double Prominence { get; init; }

    public required double Inside { get; init; }

    public required double Outside { get; init; }

    /// <summary>The edge's standard deviation, with the smoothing that it was seen through.</summary>
    public required double Width { get; init; }

    /// <summary>The variance of that smoothing.</summary>
    public required double Smoothing { get; init; }

    public double Contrast => Math.Abs(Inside - Outside);

    public double Slope => Contrast / (Width * Math.Sqrt(Math.Tau));

    /// <summary>Whether it may be a thing, if others like it are.</summary>
    public bool IsPlausible => IsPossible && Support > PlausibleSupport && Roughness < PlausibleRoughness * Outline.Radius;

    /// <summary>Whether chance would rarely draw it. A true circle needs less of its edge for that, as it is not free to stretch.</summary>
    public bool IsShapely => Roughness < ShapelyRoughness * Outline.Radius && Elongation < ShapelyElongation
        && Support > (Roughness < SmoothRoughness * Outline.Radius && Elongation < RoundElongation ? RoundSupport : ShapelySupport);

    public bool IsDistinct => Distinctness > 1;

    public bool IsGood => IsShapely && IsDistinct;

    /// <summary>Whether it needs no others of its own size to vouch for it.</summary>
    public bool IsFlawless => Support > FlawlessSupport && Clarity > FlawlessClarity && Roughness < SmoothRoughness * Outline.Radius;

    /// <summary>Whether its edge is whole.</summary>
    public bool IsClean => Support > CleanSupport && Visible > CleanSupport;

    /// <summary>Whether it has the size and the calm middle of a thing, however little of its edge shows.</summary>
    public bool IsPossible => Visible > LeastVisible && Outline.SemiMinorAxis > LeastSemiAxis && Elongation < MostElongation
        && Distinctness > LeastDistinctness && (Clarity > LeastClarity || (IsShapely && Outline.Radius > LargestChanceRadius));

    private double Elongation => Outline.SemiMajorAxis / Outline.SemiMinorAxis;

    /// <summary>Above 1, either its middle or the frame's ground is calmer beside its edge than in a smooth texture.</summary>
    private double Distinctness => Math.Max(Clarity / HillClarity, Outline.Radius > LetterRadius || Support > FlawlessSupport ? Prominence / TextureProminence : 0);

    /// <summary>Whether two or more others hem it in, and enough of its edge shows for that. Only one that is as bright can hide the edge between them.</summary>
    public bool ShowsEnoughAmong(Rim[] touching)
    {
        int hiding = touching.Count(other => Math.Abs(other.Inside - Inside) < 0.5 * Math.Min(other.Contrast, Contrast));
        return touching.Length >= 2 && Support > HemmedSupport * (1 - ContactShare * Math.Clamp(hiding, 2, 6)) / (1 - 2 * ContactShare);
    }
}
