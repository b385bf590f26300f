using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Calibration;

/// <summary>Weighs the dots by their own errors and the board's faults, and leaves out those that neither explains.</summary>
internal static class DotWeights
{
    // Seven errors. Real boards have long tails, and a dot in an image's corner is worth keeping.
    private const double Outlier = 50;

    // How rarely sound errors may be taken as too wide.
    private const double Chance = 0.01;

    // Of a chi-square with two degrees of freedom.
    private const double MedianMisfit = 1.386;

    /// <summary>
    /// Adds to every dot the one variance that brings the misfit down to the redundancy: Paule and Mandel's estimate. A fit also
    /// widens its errors for an outline that is not an ellipse, which here is modelled. So where the misfit is too small for
    /// chance, the widest errors are cut down until it is not.
    /// </summary>
    public static void Weigh(Bundle bundle, int redundancy)
    {
        const double Low = AdjustedDot.LeastVariance;
        AdjustedDot[] dots = [.. bundle.UsedDots];
        double MisfitWith(DotVariance trial) => dots.Sum(dot => dot.MisfitWith(trial));
        double Solve(Func<double, DotVariance> trial, double wanted, double high) =>
            Brent.TryFindRoot(log => Math.Log(MisfitWith(trial(Math.Exp(log))) / wanted), Math.Log(Low), Math.Log(Low + high), 1e-3, 50, out double root) ? Math.Exp(root) : Low;

        // Wilson and Hilferty's quantile of a chi-square.
        double least = redundancy * Math.Pow(1 - 2.0 / (9 * redundancy) + Normal.InvCDF(0, 1, Chance) * Math.Sqrt(2.0 / (9 * redundancy)), 3);
        double misfit = MisfitWith(DotVariance.AsFitted);
        DotVariance variance = misfit > redundancy ? new(Solve(added => new(added), redundancy, 2 * dots.Sum(dot => dot.SquaredResidual) / redundancy))
            : misfit < least ? new(Most: Solve(most => new(Most: most), least, dots.Max(dot => dot.Seen.VarianceX + dot.Seen.VarianceY)))
            : DotVariance.AsFitted;
        foreach (AdjustedDot dot in bundle.Views.SelectMany(view => view.Dots))
        {
            dot.Weigh(variance);
        }
    }

    /// <summary>Leaves out the worst of the dots that stand out, and a view that loses a third of its own. True if there were any.</summary>
    public static bool Screen(Bundle bundle, int redundancy, bool isStaggered)
    {
        // A wild dot drags its neighbours with it, so lesser ones wait for the next round. The fit shrinks every residual.
        AdjustedDot[] dots = [.. bundle.UsedDots];
        double usual = dots.Select(dot => dot.Misfit).Median() / MedianMisfit * 2 * dots.Length / redundancy;
        AdjustedDot[] wild = Array.FindAll(dots, dot => dot.Misfit > Outlier * usual && dot.MisfitWith(DotVariance.AsFitted) > Outlier);
        if (wild.Length == 0)
        {
            return false;
        }

        double worst = wild.Max(dot => dot.Misfit);
        Array.ForEach(wild, dot => dot.IsUsed = dot.Misfit < worst / 3);
        foreach (AdjustedView view in bundle.Views)
        {
            BoardDot[] kept = [.. view.Dots.Where(dot => dot.IsUsed).Select(dot => dot.Seen)];
            if (kept.Length < view.Dots.Length && (3 * kept.Length <= 2 * view.Dots.Length || !BoardGeometry.FixesPose(kept, isStaggered)))
            {
                Array.ForEach(view.Dots, dot => dot.IsUsed = false);
            }
        }

        return true;
    }
}
