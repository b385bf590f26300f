using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Sensing;
using EllipseFit.Tests.Support;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Benchmarks;

/// <summary>The figures that the manual quotes for accuracy and honesty.</summary>
internal static class Accuracy
{
    private const int Seed = 2019;

    public static void Simulated()
    {
        Console.WriteLine($"{"",-36} usable  RMS error / bound: x y a b angle   within 1.96 errors, %");
        foreach (CsvRow row in SharedData.SkipReason is null ? SharedData.ReadCsv("reference/conditions.csv") : [])
        {
            Print($"{row.Text("Experiment")} {row["Size"]} B={row["B"]} C={row["C"]} b={row["BinHalfWidth"]}", Trials.Run(Scenes.Of(row), 400, Seed, isBare: false));
        }

        foreach ((string name, Scene scene) in Scenes.Awkward)
        {
            Print(name, Trials.Run(scene, 400, Seed, isBare: true));
        }

        Print("sCMOS, with its camera", Trials.Run(Scenes.DimScientific, 2000, Seed, isBare: false, new() { FitLevels = true }));
        Print("sCMOS, pixels alone", Trials.Run(Scenes.DimScientific, 2000, Seed, isBare: true));
    }

    public static void Real()
    {
        if (SharedData.SkipReason is string reason)
        {
            Console.WriteLine($"Skipped. {reason}");
            return;
        }

        (FitResult Fit, double Offset)[] dots = [.. RealImages.Photographs("boofcv-regular").SelectMany(RealImages.BinnedDots)];
        (FitResult Fit, double Offset)[] usable = [.. dots.Where(dot => dot.Fit.IsUsable)];
        double stated = usable.Select(dot => double.Hypot(dot.Fit.CenterXError, dot.Fit.CenterYError)).RootMeanSquare();
        Console.WriteLine($"Binned dots: {usable.Length} of {dots.Length} usable, {usable.Select(dot => dot.Offset).RootMeanSquare():F4} px RMS, {stated:F4} stated");
        Console.WriteLine($"Nuclei: F1 {RealImages.NucleiScore():F3}");

        IReadOnlyList<FitResult> xRay = EllipseFinder.Find(RealImages.Load("data/x-ray-dots.jpg"));
        Console.WriteLine($"X-ray dots: {xRay.Count} found, {xRay.Count(fit => fit.IsUsable)} usable");

        (FitResult Fit, double Overlap, double StartOverlap)[] pupils =
            [.. SharedData.Files("data/pupils", "*-mask.png").SelectMany(mask => Enumerable.Range(0, 8).Select(turn => RealImages.FitPupil(mask, turn * Math.PI / 4)))];
        double[] overlaps = [.. pupils.Where(pupil => pupil.Fit.IsUsable).Select(pupil => pupil.Overlap)];
        Console.WriteLine($"Pupils, from 8 starts each: {overlaps.Length} of {pupils.Length} usable, IoU median {overlaps.Median():F3} and least {overlaps.Minimum():F3}, "
            + $"starts {pupils.Select(pupil => pupil.StartOverlap).Median():F3}");
    }

    private static void Print(string name, Trials trials) => Console.WriteLine(
        $"{name,-36} {100 * trials.Usable,5:F1}%  {string.Join(' ', trials.Efficiency.Select(ratio => $"{ratio,5:F2}"))}      "
        + string.Join(' ', trials.Coverage.Select(share => $"{100 * share,5:F1}")));
}
