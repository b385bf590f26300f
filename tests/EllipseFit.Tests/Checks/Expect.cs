using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Checks;

/// <summary>Assertions on arrays and fits. Unlike xunit's, none takes NaN as equal to NaN.</summary>
internal static class Expect
{
    public static void Close(double expected, double actual, double tolerance, string what = "The value") =>
        Assert.True(Math.Abs(expected - actual) <= tolerance, $"{what} is {actual}, not {expected} ± {tolerance}.");

    public static void Close(double[] expected, double[] actual, double tolerance, string what = "Item")
    {
        Assert.Equal(expected.Length, actual.Length);
        for (int i = 0; i < expected.Length; i++)
        {
            if (!(Math.Abs(expected[i] - actual[i]) <= tolerance))
            {
                Close(expected[i], actual[i], tolerance, $"{what} [{i}]");
            }
        }
    }

    /// <summary>The centre and the semi-axes lie within some pixels of the truth.</summary>
    public static void Near(Ellipse truth, FitResult fit, double pixels) =>
        Assert.True(fit.IsUsable && Trials.Compare(fit, truth.Normalize())[..4].All(pair => Math.Abs(pair.Deviation) <= pixels), $"{Describe(fit)} is not near {truth}.");

    /// <summary>Each number lies within four and a half errors of the truth, and the errors are no excuse. A circle has no angle.</summary>
    public static void Measures(Ellipse truth, FitResult fit)
    {
        int columns = truth.SemiMajorAxis == truth.SemiMinorAxis || fit.Flags.HasFlag(FitFlags.NearlyCircular) ? 4 : 5;
        Assert.True(
            fit.IsUsable && Trials.Compare(fit, truth.Normalize())[..columns].All(pair => Math.Abs(pair.Deviation) <= 4.5 * pair.Error),
            $"{Describe(fit)} does not measure {truth}.");
        Assert.True(Trials.Compare(fit, truth)[..4].All(pair => pair.Error <= 0.4), $"{Describe(fit)} has wide errors.");
    }

    /// <summary>One usable fit for each ellipse, and no other.</summary>
    public static void Measures(IReadOnlyCollection<Ellipse> truths, IReadOnlyList<FitResult> fits)
    {
        Assert.True(truths.Count == fits.Count(fit => fit.IsUsable), $"Not {truths.Count} usable fits:\n{string.Join('\n', fits.Select(Describe))}");
        Assert.All(truths, truth => Measures(truth, Nearest(truth, fits)));
    }

    /// <summary>Nearly all trials are usable, and their errors are neither too narrow nor too wide.</summary>
    public static void Honest(Scorecard score, double mostPadding)
    {
        // Three deviations of a binomial share. The four columns of a fit count as two, since the axes err together.
        double leastCoverage = 0.95 - 3 * Math.Sqrt(0.95 * 0.05 / (2 * score.Fits.Length));
        Assert.True(score.Usable >= 0.95 && score.Coverage >= leastCoverage && score.Padding <= mostPadding, score.ToString());
    }

    public static FitResult Nearest(Ellipse truth, IEnumerable<FitResult> fits) => fits.MinBy(fit => fit.Estimate.Outline.DistanceTo(Outline.From(truth)))!;

    public static string Describe(FitResult fit) =>
        $"({string.Join(", ", Trials.Compare(fit, default).Select(pair => $"{pair.Deviation:F3} ± {pair.Error:G2}"))}; blur {fit.Blur:F2}; {fit.Flags})";
}
