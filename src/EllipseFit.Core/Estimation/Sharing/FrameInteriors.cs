using EllipseFit.Numerics;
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
        // Witnesses are named by their places, since a list of their values would call for a full collection in a large frame.
        List<(int, ObjectParameters)> starts = [];
        (Interior Interior, Measured Fraction) Of(int witness) => solutions[witness].Evidence!.Refinement!.Value;
        double WeightOf(int witness) => 1 / (Of(witness).Fraction.Error * Of(witness).Fraction.Error);
        int[] witnesses = [.. Enumerable.Range(0, solutions.Length).Where(i => solutions[i] is { Estimate.IsUsable: true, Evidence.Refinement: not null })];
        foreach (int[] kind in witnesses.GroupBy(witness => (Of(witness).Interior, solutions[witness].IsBright), (_, kind) => kind.ToArray()))
        {
            double radius = Quantiles.Median(kind, witness => solutions[witness].Answer.Outline.Radius);
            int[] alike = Array.FindAll(kind, witness => solutions[witness].Answer.Outline.Radius / radius is > 1 / LargestRatio and < LargestRatio);
            double information = alike.Sum(WeightOf), fraction = alike.Sum(witness => Of(witness).Fraction.Value * WeightOf(witness)) / information;
            if (alike.Length > 1 && fraction > LeastFraction && fraction * Math.Sqrt(information) > BlockRule.Trusted.Called)
            {
                starts.AddRange(kind.Where(witness => Of(witness).Fraction.Value + 2 * Of(witness).Fraction.Error > Math.Min(fraction, 1) / 2)
                    .Select(witness => (witness, solutions[witness].Answer with { Interior = Of(witness).Interior, Fraction = Math.Min(fraction, 0.7) })));
            }
        }

        return starts;
    }
}
