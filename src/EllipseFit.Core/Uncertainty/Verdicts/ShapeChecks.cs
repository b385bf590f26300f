using EllipseFit.Estimation;
using EllipseFit.Geometry;

namespace EllipseFit.Uncertainty;

/// <summary>Whether the object is this shape, and if not, whether the shape still describes it.</summary>
internal static class ShapeChecks
{
    // As shares of the radius. A lens or a printer gives under 1%, a hexagon 4%, a square 10% and a triangle over 15%.
    private const double LargestDeparture = 0.025, LargestRoughness = 0.13;

    // As a share of the radius: two equal discs whose centres are a radius apart have a waist about this deep.
    private const double DeepestDent = 0.1;

    // Sharpening and compression move any real edge by about this many pixels.
    private const double HarmlessDeparture = 0.11;

    // Twelve waves of pure noise pass this mean power in one fit of ten thousand.
    private const double SignificantWaves = 3.3;

    // As shares of the object's own light: a stated choice, above which its inside is not the model's, and then not one thing.
    private const double LargestUneven = 0.2, LargestUnexplained = 0.4;

    // A stated choice: a dark fringe or a shadow may hide this much of an outline, and more is a piece missing.
    private const double LongestGap = 0.15;

    // Two discs have a fourth wave of a fifth of the semi-axes' half difference, at any distance. From a third of a radius apart, that half difference passes 6% of the radius.
    private const double LargestSquareness = 0.12, LeastStretch = 0.06;

    // In pixels: a camera's square pixels and its sharpening give a smaller dot a fourth wave of their own.
    private const double LeastWaistedRadius = 6;

    private const string Split = "It may be several things or a piece of one. Try Find-Ellipse, -Robust, or a mask.";

    public static Check Irregular { get; } = new(
        "Irregular", FitFlags.PoorFit, Trust.Size, "the edge's RMS distance from the outline, in pixels",
        "Its centre, diameter and area still describe it. If a glint or a burr is to blame, try -Robust.",
        facts => Departure(facts.Edge, facts.Outline, LargestDeparture));

    public static Check Misshapen { get; } = Irregular with
    {
        Reason = "Misshapen",
        Leaves = Trust.None,
        Advice = Split,
        Test = facts => Departure(facts.Edge, facts.Outline, LargestRoughness),
    };

    public static Check Dented { get; } = Misshapen with
    {
        Measure = "the depth of the edge's deepest dent, in pixels",
        Test = facts => Departs(facts.Edge, facts.Outline) ? Check.Above(facts.Edge.Dent(facts.Outline), DeepestDent * facts.Outline.Radius + HarmlessDeparture) : null,
    };

    /// <summary>A texture can explain a bite away, by fading to the background over it.</summary>
    public static Check Bitten { get; } = Misshapen with
    {
        Measure = "the longest share of the outline that shows no edge",
        Test = facts => facts.Setup.Robust ? null : Check.Above(facts.LongestGap, LongestGap),
    };

    /// <summary>Two discs that overlap by most of their width stay close to an ellipse, but their sides are flat or hollow.</summary>
    public static Check Waisted { get; } = Irregular with
    {
        Measure = "how far its sides and ends fall short of the outline, in pixels",
        Advice = "It may be a rod, or two things that overlap.",
        Test = facts => facts.Edge.AllWaves > SignificantWaves && facts.Outline.Radius > LeastWaistedRadius && facts.Outline.HalfDifference > LeastStretch * facts.Outline.Radius
            && facts.Edge.Squareness(facts.Outline) is var depth && depth > facts.Edge.Departure
                ? Check.Above(depth, Math.Max(LargestSquareness * facts.Outline.HalfDifference, HarmlessDeparture))
                : null,
    };

    public static Check Uneven { get; } = new(
        "Uneven", FitFlags.PoorFit, Trust.Size, "the share of its light that the model leaves unexplained",
        "Its centre, diameter and area still describe it. Try another -Interior, or -Robust.",
        facts => facts.Answer.Interior.Texture is null ? Check.Above(facts.Residuals.Unexplained, LargestUneven) : null);

    public static Check Unexplained { get; } = Uneven with
    {
        Reason = "Unexplained",
        Leaves = Trust.None,
        Advice = "Try another -Interior, -Robust, or a mask.",
        Test = facts => Check.Above(facts.Residuals.Unexplained, LargestUnexplained),
    };

    /// <summary>Made by the search, for an object that runs into a thing of no shape or has no waist to part it from its neighbour.</summary>
    public static Check Fragment { get; } = new(
        "Fragment", FitFlags.PoorFit, Trust.None, "it may be only a part of something that it runs into", "Fit the whole with -InitialEllipse, or mask the neighbour.");

    /// <summary>Made by the search, which has fitted both.</summary>
    public static Check Doublet { get; } = new(
        "Doublet", FitFlags.PoorFit, Trust.None, "two things that overlap explain it, and one does not", "Magnify more, or mask one of the two.");

    /// <summary>Made by the search, for a thing whose outline was traced since no fit held on to it.</summary>
    public static Check EdgeOnly { get; } = new(
        "EdgeOnly", FitFlags.PoorFit, Trust.Size, "no model of its light fits, so the outline follows its steepest edge",
        "Its centre, diameter and area still describe it. For more, try another -Interior, or -Robust.");

    /// <summary>Whether a check finds fault with the outline itself, which no richer optics or interior could mend.</summary>
    public static bool IsOfOutline(Check check) => check.Reason == Irregular.Reason || check.Reason == Misshapen.Reason || check.Reason == ContrastChecks.Texture.Reason;

    public static bool Departs(in EdgeSurvey edge, Outline outline) => Departure(edge, outline, LargestDeparture) is not null;

    private static (double, double)? Departure(in EdgeSurvey edge, Outline outline, double share) =>
        edge.AllWaves > SignificantWaves ? Check.Above(edge.Departure, share * outline.Radius + HarmlessDeparture) : null;
}
