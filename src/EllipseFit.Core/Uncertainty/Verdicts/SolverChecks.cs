using EllipseFit.Estimation;
using EllipseFit.Numerics;

namespace EllipseFit.Uncertainty;

/// <summary>Whether the fit came to rest, on values that the pixels bear out.</summary>
internal static class SolverChecks
{
    // As a share of the radius: the errors count the step that a wrong value asks for, but one step means little beyond this.
    private const double LargestGivenShift = 0.2;

    private const string Start = "Give a better -InitialEllipse or a tighter -Region, or try another -Interior.";

    public static Check NotConverged { get; } = new(
        nameof(FitFlags.NotConverged), FitFlags.NotConverged, Trust.None, "the solver's last step was still larger than the errors", Start,
        facts => facts.Termination == Termination.GaveUp ? (double.NaN, double.NaN) : null);

    public static Check Wandered { get; } = new(
        "Wandered", FitFlags.PoorFit, Trust.None, "no fit holds on to the thing that it started on", Start,
        facts => facts.Termination == Termination.LeftRange ? (double.NaN, double.NaN) : null);

    public static Check GivenValue { get; } = new(
        "GivenValue", FitFlags.PoorFit, Trust.None, "how far the size would move without the given blur and levels, in pixels",
        "Leave out -Blur, -Foreground and -Background, or correct them.",
        facts => Check.Above(facts.GivenShift, LargestGivenShift * facts.Outline.Radius));

    /// <summary>With a background far from every grey value, a fit could only have left the real one out as clutter.</summary>
    public static Check GivenBackground { get; } = GivenValue with
    {
        Measure = "the given background's distance from the grey values, in their range",
        Test = facts =>
        {
            FitSetup setup = facts.Setup;
            if (setup.Background is not double background)
            {
                return null;
            }

            (double lowest, double highest) = (setup.Scale.ToLinear(setup.Limits.Lowest), setup.Scale.ToLinear(setup.Limits.Highest));
            return Check.Above(Math.Max(lowest - background, facts.HasSaturated ? 0 : background - highest) / (highest - lowest), 1);
        },
    };
}
