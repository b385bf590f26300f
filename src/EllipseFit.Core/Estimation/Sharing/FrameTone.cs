using EllipseFit.Uncertainty;

namespace EllipseFit.Estimation;

/// <summary>Settles a frame's tone curve from all its objects together, and counts what stays in doubt in their errors.</summary>
internal static class FrameTone
{
    // The log of the odds at which one curve clearly wins: a thousand to one.
    private const double Clear = 7;

    // A photograph's misfit leans the same way in all its objects, by about this share of the way between the curves.
    private const double Lean = 0.4;

    // A score is the first order of the way only, which even on perfect images is good to about this.
    private const double FirstOrder = 0.15;

    // So that the usual 95% interval reaches the other curve's answer, and a camera's contrast beyond it.
    private const double Undecided = (1 + 2 * ToneChoice.CameraContrast) / 1.96;

    // A clipped level is extrapolated along the curve, so the whole way moves an edge this much further than its first order says.
    private const double PastClipping = 1.4;

    /// <param name="fit">Fits the frame. It is called once more if sRGB clearly beats a straight line.</param>
    public static Solution[] Fit(Observation observation, Func<Observation, Solution[]> fit)
    {
        (Solution[] solutions, ToneChoice tone) = (fit(observation), observation.Setup.Tone);
        if (tone.Rival is null)
        {
            return solutions;
        }

        if (!tone.IsDeclared && OddsOfRival(solutions) > Clear && fit(observation.UnderRivalTone()) is var curved && OddsOfRival(curved) <= 0)
        {
            return Array.ConvertAll(curved, solution => Widen(solution, ToneChoice.CameraContrast));
        }

        double doubt = Doubt(tone, solutions);
        return Array.ConvertAll(solutions, solution => Widen(solution, doubt));
    }

    /// <summary>The share of the way to the rival that counts as one standard error, for fits that stay with their curve.</summary>
    public static double Doubt(ToneChoice tone, Solution[] solutions) =>
        tone.Rival is null ? 0
        : tone.IsDeclared ? ToneChoice.CameraContrast
        : Math.Max(Undecided * Math.Clamp(2 + 2 * OddsOfRival(solutions) / Clear, 0, 1), tone.Scale.IsLinear ? 0 : ToneChoice.CameraContrast);

    /// <summary>A frame's doubt as it bears on one fit.</summary>
    public static double DoubtOf(Solution solution, double doubt) => solution.Estimate.Flags.HasFlag(FitFlags.Saturated) ? PastClipping * doubt : doubt;

    private static Solution Widen(Solution solution, double doubt)
    {
        if (solution.Evidence?.ByTone is not double[] shift || doubt == 0)
        {
            return solution;
        }

        ErrorBudget budget = new();
        budget.Add(shift, Math.Pow(DoubtOf(solution, doubt), 2));
        return solution with { Estimate = budget.Widen(solution.Estimate) };
    }

    /// <summary>The log of the odds that the rival is true, and not the curve that was undone.</summary>
    private static double OddsOfRival(Solution[] solutions)
    {
        (double information, double sum, double misfit) = (1e-9, 0, 0);
        foreach (Solution solution in solutions)
        {
            if (solution is { Estimate.IsUsable: true, Evidence.Tone: (Measured share, double discount) })
            {
                double weight = 1 / (share.Error * share.Error);
                (information, sum) = (information + weight, sum + weight * share.Value);
                misfit += weight * Math.Clamp(discount - 1, 0, 1);
            }
        }

        // A share far from both curves says that neither is right.
        (double mean, double variance) = (sum / information, 1 / information + Math.Pow(double.Lerp(FirstOrder, Lean, misfit / information), 2));
        return Math.Min(Math.Abs(mean), Math.Abs(mean - 1)) > 3 * FirstOrder + 3 / Math.Sqrt(information) ? 0 : (mean - 0.5) / variance;
    }
}
