using System.Runtime.InteropServices;
using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection;

/// <summary>Picks the fits of a scene that are worth a row.</summary>
internal static class Findings
{
    // Something shapeless that is this many times softer than the frame's ellipses is shading.
    private const double Softest = 5;

    /// <summary>One fit for each thing of a wanted size, by y and then x.</summary>
    public static List<Solution> Among(Solution[] solutions, PixelRegion area, FindOptions options)
    {
        double[] widths = [.. solutions.Where(solution => solution.Estimate.IsUsable).Select(solution => solution.Answer.EdgeWidth).Where(double.IsFinite)];
        double softest = widths.Length < 3 ? double.PositiveInfinity : Softest * Quantiles.Select<double>(widths, widths.Length / 2);
        List<Solution> kept = [];
        OutlineIndex index = new(area);
        foreach (Solution solution in solutions.Where(solution => !IsClutter(solution.Estimate, area, softest)).OrderBy(solution => (solution.Estimate.IsUsable ? 0 : 2) + (solution.Estimate.HasSize ? 0 : 1)))
        {
            (PixelRegion bounds, bool isNew) = (solution.Estimate.Outline.Bounds(1), true);
            foreach (int item in index.Near(bounds))
            {
                isNew = isNew && !Repeats(solution, kept[item]);
            }

            if (isNew)
            {
                kept.Add(solution);
                index.Add(bounds);
            }
        }

        kept.RemoveAll(solution => 2 * solution.Estimate.Outline.Radius < options.MinimumDiameter || 2 * solution.Estimate.Outline.Radius > options.MaximumDiameter);
        kept.Select(solution => (solution.Estimate.Outline.Y, solution.Estimate.Outline.X)).ToArray().AsSpan().Sort(CollectionsMarshal.AsSpan(kept));
        return kept;
    }

    private static bool IsSpeck(Estimate estimate) => estimate.Flags.HasFlag(FitFlags.PoorFit | FitFlags.Unresolved);

    /// <summary>A speck, a streak or some shading has neither the shape nor a size.</summary>
    private static bool IsClutter(Estimate estimate, PixelRegion area, double softest) =>
        !estimate.Outline.IsValid || (IsSpeck(estimate)
            && (estimate.Outline.SemiMinorAxis < 2 + estimate.Blur.Value / 2 || estimate.Blur.Value > softest || !area.Contains(estimate.Outline.X, estimate.Outline.Y)));

    /// <summary>Whether a fit ended on the same thing as a better one, or is only the background beside it.</summary>
    private static bool Repeats(Solution fit, Solution better) => better.IsBright == fit.IsBright
        ? better.Answer.Outline.DistanceTo(fit.Answer.Outline) < (better.Estimate.HasSize && fit.Estimate.HasSize ? Math.Min(0.5 * fit.Answer.Outline.Radius, 2 * fit.Answer.EdgeWidth) : 0.5 * fit.Answer.Outline.Radius)
        : better.Estimate.IsUsable && (IsSpeck(fit.Estimate) || fit.Estimate is { Model: null, HasSize: false }) && better.Answer.Outline.GapTo(fit.Answer.Outline) < 0;
}
