using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace EllipseFit.Calibration;

/// <summary>Says what is doubtful about a lens, and which photographs would mend it.</summary>
internal static class LensAdvice
{
    private const int FewViews = 5, Named = 4;
    private const double AlikeDegrees = 20, LooseFocalLength = 0.01, LittleCoverage = 0.4;

    // A view's RMS error, over the median view's.
    private const double StandsOut = 3;

    // Pixels are square to far better than this, so a larger difference is more likely the board's.
    private const double Unequal = 0.02;

    public static IEnumerable<string> On(LensCalibration lens, LensSetup setup) =>
        OnViews(lens.Views).Concat(setup.Known is null ? OnLens(lens) : []);

    private static IEnumerable<string> OnViews(LensView[] views)
    {
        double usual = views.Where(view => view.IsUsed).Select(view => view.RmsError).Median();
        if (Array.FindAll(views, view => !view.IsUsed) is { Length: > 0 } dropped)
        {
            yield return $"Left out, since no pose of the board gives their dots: {List(dropped.Select(view => view.Name))}. The board may have bent or moved, or the focus changed.";
        }

        if (Array.FindAll(views, view => view.IsUsed && view.RmsError > StandsOut * usual) is { Length: > 0 } poor)
        {
            yield return Invariant($"The usual view has an RMS error of {usual:G2} px, and these stand out: {List(poor.Select(view => Invariant($"{view.Name} ({view.RmsError:G2} px)")))}.");
        }

        string[] dots = [.. views.Where(view => view.IsUsed).SelectMany(view => view.GetDots().Where(dot => !dot.IsUsed)
            .Select(dot => Invariant($"row {dot.GridRow} column {dot.GridColumn} of {view.Name} ({dot.Distance:G2} px)")))];
        if (dots.Length > 0)
        {
            yield return $"{(dots.Length == 1 ? "1 dot stands out, and is" : $"{dots.Length} dots stand out, and are")} left out: {List(dots)}.";
        }
    }

    private static IEnumerable<string> OnLens(LensCalibration lens)
    {
        if (lens.ViewCount < FewViews)
        {
            yield return $"{lens.ViewCount} views are too few to check each other, so the errors may be too small. Take 10 or more.";
        }

        double spread = ViewChecks.SpreadDegrees([.. lens.Views.Where(view => view.IsUsed).Select(view => view.Pose.Normal)]);
        if (spread < AlikeDegrees)
        {
            yield return Invariant($"The views are too alike: the board's tilts differ by only {spread:F0}°. Tilt it by 20° to 45°, in different directions.");
        }

        if (lens.FocalLengthXError / lens.FocalLengthX is > LooseFocalLength and double share)
        {
            yield return Invariant($"The focal length is known only to {100 * share:F1}%. Add views in which the board is close and strongly tilted.");
        }

        if (Math.Abs(lens.FocalLengthX - lens.FocalLengthY) > Unequal * lens.FocalLengthX + 3 * lens.FocalLengthXError)
        {
            yield return "The two focal lengths differ. Unless the pixels are oblong, the board's rows are not spaced as -Spacing says: give it two numbers.";
        }

        if (lens.Coverage is < LittleCoverage and double coverage)
        {
            yield return Invariant($"The dots cover only {100 * coverage:F0}% of the image, and the distortion is a guess outside them. Add views that reach the corners, with -Partial.");
        }
    }

    private static string List(IEnumerable<string> items) =>
        string.Join(", ", items.Take(Named)) + (items.Count() - Named is > 0 and int more ? $" and {more} more" : "");
}
