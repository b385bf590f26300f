namespace EllipseFit.Calibration;

/// <summary>
/// Finds a lens to start from, by trying focal lengths until the boards' closed-form poses are rigid. Zhang's closed form for
/// the focal length would do for a pinhole alone, and has no answer under strong distortion.
/// </summary>
internal static class LensStart
{
    // In diagonals of the image: from a fisheye's circle inside the frame to a long telephoto.
    private const double Shortest = 0.1, Ratio = 1.25;
    private const int Lengths = 30;
    private const int ViewsTried = 12, DotsTried = 40;

    /// <summary>The best undistorted lens of the wanted model, and the other model's if that suits the views better.</summary>
    public static IEnumerable<LensProjection> Candidates(AdjustedView[] views, LensSetup setup, double rowSpacing)
    {
        AdjustedView[] samples = [.. Sample(views, ViewsTried).Select(view => new AdjustedView(view.Seen, Sample(view.Dots, DotsTried)))];
        (LensProjection Lens, double Misfit)[] best = [.. Enum.GetValues<LensModel>().Select(model => Enumerable.Range(0, Lengths)
            .Select(i => LensProjection.Ideal(model, Shortest * Math.Pow(Ratio, i) * double.Hypot(setup.Width, setup.Height), (setup.Width - 1) / 2.0, (setup.Height - 1) / 2.0))
            .Select(lens => (Lens: lens, Misfit: samples.Sum(view => Misfit(view, lens, rowSpacing))))
            .MinBy(trial => trial.Misfit))];
        return best.Where(trial => trial.Misfit <= best[(int)setup.Model].Misfit).Select(trial => trial.Lens);
    }

    /// <summary>A logarithm, so that one bad view cannot choose the lens.</summary>
    private static double Misfit(AdjustedView view, LensProjection lens, double rowSpacing)
    {
        view.Pose = PoseStart.Find(view.Dots, lens, rowSpacing) ?? default;
        return Math.Log(1e-6 + double.MinNumber(view.Evaluate(lens, rowSpacing), 1e30));
    }

    /// <summary>By the golden ratio, since even strides can fall on one column of a board.</summary>
    private static T[] Sample<T>(T[] items, int count) => items.Length <= count
        ? items
        : [.. Enumerable.Range(0, count).Select(i => items[(int)(i * 0.6180339887 % 1 * items.Length)])];
}
