using EllipseFit.Estimation;

namespace EllipseFit.Uncertainty;

/// <summary>Runs every check on a fit. To add one, define it beside its like and list it in <see cref="All"/>.</summary>
internal static class Verdict
{
    /// <summary>Of two failures that leave as much, the earlier gives the reason.</summary>
    public static Check[] All { get; } =
    [
        ContrastChecks.OneStep,
        ContrastChecks.Noise,
        ContrastChecks.Speckle,
        SolverChecks.GivenBackground,
        SolverChecks.GivenValue,
        ContrastChecks.Texture,
        ContrastChecks.Hill,
        VisibilityChecks.InFrame,
        VisibilityChecks.Used,
        VisibilityChecks.CutPoint,
        VisibilityChecks.Spill,
        ShapeChecks.Misshapen,
        ShapeChecks.Dented,
        ShapeChecks.Bitten,
        ShapeChecks.Unexplained,
        SolverChecks.Wandered,
        SolverChecks.NotConverged,
        ResolutionCheck.Unresolved,
        ShapeChecks.Irregular,
        ShapeChecks.Waisted,
        FigureChecks.Hexagonal,
        FigureChecks.Cornered,
        FigureChecks.Notched,
        ShapeChecks.Uneven,
    ];

    /// <summary>The checks that fail. Where nothing stands out, no other means anything.</summary>
    public static FailedCheck[] Of(FitFacts facts)
    {
        FailedCheck[] failures = [];
        foreach (Check check in All)
        {
            if (check.Test!(facts) is (double value, double limit))
            {
                failures = [.. failures, new(check, value, limit)];
                if (check.Flag == FitFlags.NoContrast)
                {
                    break;
                }
            }
        }

        return failures;
    }

    public static FitFlags FlagsOf(FailedCheck[] failures) => failures.Aggregate(FitFlags.None, static (flags, failure) => flags | failure.Check.Flag);

    /// <summary>The gravest first.</summary>
    public static IEnumerable<FailedCheck> Ranked(FailedCheck[] failures) => failures.OrderBy(failure => failure.Check.Leaves);
}
