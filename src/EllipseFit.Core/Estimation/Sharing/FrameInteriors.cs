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
    public static List<(int Index, ObjectParameters Start)> Refine(Solution[] solutions, Workers workers = default)
    {
        List<(int, ObjectParameters)> starts = [];
        IEnumerable<Witness> witnesses = workers.Map(solutions.Length, i => solutions[i] is { Estimate.IsUsable: true, Evidence.Refinement: (Interior interior, Measured fraction) } solution
            ? new Witness(i, interior, solution.IsBright, solution.Answer.Outline.Radius, fraction) : null).OfType<Witness>();
        foreach (Witness[] kind in witnesses.GroupBy(witness => (witness.Interior, witness.IsBright), (_, kind) => kind.ToArray()))
        {
            double radius = Quantiles.Median(kind, witness => witness.Radius);
            Witness[] alike = Array.FindAll(kind, witness => witness.Radius / radius is > 1 / LargestRatio and < LargestRatio);
            double information = alike.Sum(witness => witness.Weight), fraction = alike.Sum(witness => witness.Fraction.Value * witness.Weight) / information;
            if (alike.Length > 1 && fraction > LeastFraction && fraction * Math.Sqrt(information) > BlockRule.Trusted.Called)
            {
                starts.AddRange(kind.Where(witness => witness.Fraction.Value + 2 * witness.Fraction.Error > Math.Min(fraction, 1) / 2)
                    .Select(witness => (witness.Index, solutions[witness.Index].Answer with { Interior = witness.Interior, Fraction = Math.Min(fraction, 0.7) })));
            }
        }

        return starts;
    }

    /// <summary>A class, since a large frame's list of structures would call for a full collection.</summary>
    private sealed record Witness(int Index, Interior Interior, bool IsBright, double Radius, Measured Fraction)
    {
        public double Weight => 1 / (Fraction.Error * Fraction.Error);
    }
}
