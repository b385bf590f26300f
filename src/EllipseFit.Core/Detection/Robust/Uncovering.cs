using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;

namespace EllipseFit.Detection.Robust;

/// <summary>Fits what shows of an ellipse that is covered from one side.</summary>
internal static class Uncovering
{
    // Up to this χ², one background level describes an ellipse's surroundings.
    public const double EvenChiSquare = 12;

    // A smaller ellipse has too few pixels on its edge to tell a lid from noise.
    private const double LeastCoveredRadius = 4;

    /// <summary>The fit, unless it is a robust one that settled between an ellipse and what covers a side of it.</summary>
    public static Solution Of(SearchInput input, Solution solution) =>
        input.Setup.Robust && solution is { Estimate.Model: not null, Answer.Outline.SemiMinorAxis: > LeastCoveredRadius } && (solution.HasOutliers || !solution.ResidualsAreNoise)
        && Near(input, solution.Answer) is { ResidualsAreNoise: true, Estimate.IsUsable: true } uncovered
        && !(solution is { ResidualsAreNoise: true, Estimate.IsUsable: true } && uncovered.Answer.Outline.DistanceTo(solution.Answer.Outline) < 0.5 * solution.Answer.EdgeWidth)
            ? uncovered
            : solution;

    /// <summary>Null if the ellipse is not covered, or the rest is none.</summary>
    public static Solution? Near(SearchInput input, ObjectParameters rough) =>
        Occlusion.Near(input.Pyramid, rough) is (Outline outline, Outline cover)
        && GroupFit.Run(input.Observation, [rough with { Outline = outline, Size = null }], new([], [cover], IsCluttered: true), input.Cancellation)[0]
            is { Estimate: { IsEllipse: true, ReducedChiSquare: < EvenChiSquare } } solution
            ? solution
            : null;
}
