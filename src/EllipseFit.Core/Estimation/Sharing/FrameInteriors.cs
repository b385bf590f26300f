using EllipseFit.Optics;

namespace EllipseFit.Estimation;

/// <summary>Small balls each pass for a flat disc, but a frame full of them does not.</summary>
internal static class FrameInteriors
{
    // A fainter dome is more likely glare or a camera's contrast, which lean the same way in every object.
    private const double LeastFraction = 0.25;

    // Objects count as alike within this ratio of their radii.
    private const double LargestRatio = 2;

    /// <summary>New starts for the flat objects whose like, taken together, call for another interior.</summary>
    public static List<(int Index, ObjectParameters Start)> Refine(Solution[] solutions)
    {
        List<(int, ObjectParameters)> starts = [];
        IEnumerable<int> witnesses = Enumerable.Range(0, solutions.Length).Where(i => solutions[i] is { Estimate.IsUsable: true, Evidence.Refinement: not null });
        foreach (IGrouping<(Interior Interior, bool IsBright), int> kind in witnesses.GroupBy(i => (solutions[i].Evidence!.Refinement!.Value.Interior, solutions[i].IsBright)))
        {
            Measured FractionOf(int i) => solutions[i].Evidence!.Refinement!.Value.Fraction;
            double radius = kind.Select(i => solutions[i].Answer.Outline.Radius).Order().ElementAt(kind.Count() / 2);
            int[] alike = [.. kind.Where(i => solutions[i].Answer.Outline.Radius / radius is > 1 / LargestRatio and < LargestRatio)];
            double information = alike.Sum(i => Math.Pow(FractionOf(i).Error, -2));
            double fraction = alike.Sum(i => FractionOf(i).Value * Math.Pow(FractionOf(i).Error, -2)) / information;
            if (alike.Length > 1 && fraction > LeastFraction && fraction * Math.Sqrt(information) > BlockRule.Trusted.Called)
            {
                starts.AddRange(kind.Where(i => FractionOf(i).Value + 2 * FractionOf(i).Error > Math.Min(fraction, 1) / 2)
                    .Select(i => (i, solutions[i].Answer with { Interior = kind.Key.Interior, Fraction = Math.Min(fraction, 0.7) })));
            }
        }

        return starts;
    }
}
