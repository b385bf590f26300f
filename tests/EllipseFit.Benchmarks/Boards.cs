using EllipseFit.Detection;
using EllipseFit.Detection.Boards;
using EllipseFit.Estimation;
using EllipseFit.Tests.Support;
using MathNet.Numerics.Statistics;
using OpenCvSharp;

namespace EllipseFit.Benchmarks;

/// <summary>Photographs of calibration boards: the time to find all dots, and the calibration that their centres give.</summary>
internal static class Boards
{
    public static void Run()
    {
        if (SharedData.SkipReason is string reason)
        {
            Console.WriteLine($"Skipped. {reason}");
            return;
        }

        using SimpleBlobDetector detector = SimpleBlobDetector.Create();
        foreach ((string set, BoardLayout layout) in RealImages.Boards)
        {
            BoardPhotograph[] photographs = RealImages.Photographs(set);
            Mat[] mats = Array.ConvertAll(photographs, photograph => OpenCvRival.ToMat(photograph.Image));
            Cost[] costs = Timing.Race(mats.Length, i => EllipseFinder.Find(photographs[i].Image, null, new() { Threads = 1 }), i => detector.Detect(mats[i]));

            (FitResult Fit, CsvRow Dot)[][] views = Array.ConvertAll(photographs, photograph =>
                EllipseFinder.Find(photograph.Image, null, new() { Board = layout }).Select(fit => (fit, photograph.Nearest(fit))).ToArray());
            double ours = Calibrate(views, layout, photographs[0], pair => new((float)pair.Fit.CenterX, (float)pair.Fit.CenterY));
            double theirs = Calibrate(views, layout, photographs[0], pair => new((float)pair.Dot["X"], (float)pair.Dot["Y"]));
            (FitResult Fit, CsvRow Dot)[] all = [.. views.SelectMany(view => view)];
            double distance = all.Select(pair => double.Hypot(pair.Fit.CenterX - pair.Dot["X"], pair.Fit.CenterY - pair.Dot["Y"])).Median();
            Console.WriteLine($"{set}: {all.Count(pair => pair.Fit.IsUsable)} of {all.Length} dots usable, a median of {distance:F3} px from OpenCV's");
            Console.WriteLine($"  EllipseFit {costs[0]}  calibration {ours:F4} px RMS");
            Console.WriteLine($"  OpenCV     {costs[1]}  calibration {theirs:F4} px RMS");
            Console.WriteLine($"  ratio      {costs[0].Microseconds / costs[1].Microseconds,7:F2}    {costs[0].ManagedBytes / costs[1].ManagedBytes,7:F2}      {ours / theirs,18:F4}");
        }
    }

    /// <summary>Our order gives each dot's place on the board, for both sets of centres. The staggered board's pitch is hexagonal.</summary>
    private static double Calibrate((FitResult Fit, CsvRow Dot)[][] views, BoardLayout layout, BoardPhotograph first, Func<(FitResult Fit, CsvRow Dot), Point2f> center)
    {
        Point3f Place(FitResult fit) => layout.Staggered
            ? new(fit.GridColumn!.Value + fit.GridRow!.Value % 2 / 2f, fit.GridRow.Value * MathF.Sqrt(3) / 2, 0)
            : new(fit.GridColumn!.Value, fit.GridRow!.Value, 0);
        return OpenCvRival.CalibrationError(views.Select(view => Array.ConvertAll(view, pair => (Place(pair.Fit), center(pair)))), first.Image.Width, first.Image.Height);
    }
}
