using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace EllipseFit.Calibration;

/// <summary>Refuses views that cannot give a lens.</summary>
internal static class ViewChecks
{
    private const int FewestViews = 2;

    // Fewer spare measurements than this say too little of the board's faults.
    private const int LeastRedundancy = 6;

    // Of the distance between dots.
    private const double GreatestMisfit = 0.05, WildMisfit = 0.25;

    // Of the median view's misfit.
    private const double WildFactor = 8;

    // Past this relative error of the focal length, the errors are no longer linear.
    private const double GreatestFocalError = 0.1;

    private const double ParallelDegrees = 3;

    private const string Tilt = "Tilt the board by 20° to 45°, in a different direction in each view.";

    public static string NameOf(string? source, int frame, int index) =>
        source is null ? $"view {index}" : $"'{Path.GetFileName(source)}'{(frame > 0 ? $" frame {frame}" : "")}";

    /// <summary>The views that can be used. One that is given twice counts once, or the errors would shrink for nothing.</summary>
    public static BoardView[] Choose(IEnumerable<BoardView> given, LensSetup setup, List<string> advice)
    {
        List<BoardView> views = [];
        Dictionary<(int, double, double), int> places = [];
        foreach ((BoardView view, int index) in given.Select((view, index) => (view, index)))
        {
            string name = NameOf(view.Source, view.Frame, index);
            (int, double, double) key = (view.Dots.Length, view.Dots.Sum(dot => dot.Outline.X), view.Dots.Sum(dot => dot.Outline.Y));
            if (!BoardGeometry.FixesPose(view.Dots, setup.Staggered))
            {
                string fault = $"The {view.Dots.Length} dots of {name} are too few, or lie on one line: a view needs {BoardGeometry.FewestDots} whole ones.";
                advice.Add(view.IsPlane ? throw new CalibrationException(CalibrationProblem.TooFewViews, fault) : $"{fault} It is left out.");
            }
            else if (places.TryAdd(key, views.Count))
            {
                views.Add(view);
            }
            else if (view.IsPlane)
            {
                views[places[key]] = view;
            }
            else
            {
                advice.Add($"The dots of {name} repeat an earlier view, so they count once.");
            }
        }

        RequireViews(views.Count, setup);
        return [.. views];
    }

    /// <summary>Gives the redundancy.</summary>
    public static int RequireEnough(Bundle bundle, LensSetup setup, int[] free)
    {
        if (Array.Exists(bundle.Views, view => view.Seen.IsPlane && !view.IsUsed))
        {
            throw new CalibrationException(CalibrationProblem.Mismatch, "The image of the plane does not agree with the lens. Its board must lie flat, with the focus and zoom unchanged.");
        }

        RequireViews(bundle.Views.Count(view => view.IsUsed), setup);
        int redundancy = bundle.Redundancy(free);
        return redundancy >= LeastRedundancy - (setup.Known is null ? 0 : 1)
            ? redundancy
            : throw new CalibrationException(CalibrationProblem.TooFewViews, $"{bundle.UsedDots.Count()} dots are too few for a lens and its views' poses. Add views.");
    }

    /// <summary>Leaves out a view that is far from its starting pose where the others are not, as a misnumbered one is. It would ruin the first fit.</summary>
    public static void ScreenStart(AdjustedView[] views, LensProjection lens, double rowSpacing)
    {
        Array.ForEach(views, view => view.Evaluate(lens, rowSpacing));
        double limit = Math.Max(WildMisfit, WildFactor * views.Select(MisfitOf).Median());
        foreach (AdjustedView view in views.Where(view => MisfitOf(view) > limit))
        {
            Array.ForEach(view.Dots, dot => dot.IsUsed = false);
        }
    }

    /// <summary>Most dots must lie near their places, or the board is not as it was described.</summary>
    public static void RequireMatch(Bundle bundle, LensSetup setup, string? otherModel)
    {
        double misfit = bundle.Views.Select(MisfitOf).Median();
        if (!(misfit < GreatestMisfit) || !double.IsFinite(bundle.RmsError))
        {
            string left = double.IsFinite(bundle.RmsError) ? Invariant($": an RMS error of {bundle.RmsError:G3} px is left") : "";
            string lens = setup.Known is null ? $"No {setup.Model} lens gives" : "The lens does not give";
            throw new CalibrationException(CalibrationProblem.Mismatch, $"{lens} these views{left}. {otherModel ?? "Check -Staggered and -Spacing, and that one camera took them all."}");
        }
    }

    public static void RequireDetermined(Bundle bundle, LensSetup setup, LensCovariance covariance)
    {
        if (setup.Known is not null)
        {
            return;
        }

        if (SpreadDegrees([.. bundle.Views.Where(view => view.IsUsed).Select(view => view.Pose.Normal)]) < ParallelDegrees)
        {
            throw new CalibrationException(CalibrationProblem.Undetermined, $"The board faces the same way in every view, which leaves the focal length open. {Tilt}");
        }

        if (!new[] { LensTerms.FocalX, LensTerms.FocalY }.All(term => Math.Sqrt(covariance.OfShared[term, term]) < GreatestFocalError * bundle.Values[term]))
        {
            throw new CalibrationException(CalibrationProblem.Undetermined, $"The views show too little perspective to fix the focal length. {Tilt} A telecentric lens has none.");
        }
    }

    /// <summary>About the widest angle between two of the boards: from the one furthest from the first.</summary>
    public static double SpreadDegrees(Point3[] normals) => normals.Max(normals.MaxBy(normals[0].DegreesFrom).DegreesFrom);

    /// <summary>The median residual, in distances between the dots.</summary>
    private static double MisfitOf(AdjustedView view)
    {
        double pitch = Math.Sqrt(new ConvexArea(view.Dots.Select(dot => (dot.Seen.Outline.X, dot.Seen.Outline.Y))).Area / view.Dots.Length);
        double misfit = Math.Sqrt(view.Dots.Select(dot => dot.SquaredResidual).Median()) / pitch;
        return double.IsFinite(misfit + view.Dots.Sum(dot => dot.SquaredResidual)) ? misfit : double.MaxValue;
    }

    private static void RequireViews(int count, LensSetup setup)
    {
        if (count < (setup.Known is null ? FewestViews : 1))
        {
            throw new CalibrationException(
                CalibrationProblem.TooFewViews, $"A lens needs at least {FewestViews} different views of the board, and there {(count == 1 ? "is 1" : $"are {count}")}. Take 10 or more. {Tilt}");
        }
    }
}
