using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Published;
using EllipseFit.Sensing;
using EllipseFit.Tests.Support;
using OpenCvSharp;

namespace EllipseFit.Benchmarks;

/// <summary>One ellipse in a frame, from its pixels to its covariance.</summary>
internal static class SingleFits
{
    public static void Small()
    {
        Compare("32x32, the paper's first experiment", new Scene { BinHalfWidth = 1 }, 200, isBare: false);
        Compare("32x32, pixels alone", Scenes.Awkward["plain"], 200, isBare: true);
    }

    public static void Large() =>
        Compare("800 px across in 1000x1000, pixels alone", Scenes.Of(1000, 1000, new(499.3, 501.6, 400, 300, 20), 1, 180, 30), 4, isBare: true);

    public static void Published()
    {
        EllipseImage[] images = Simulate(new Scene { BinHalfWidth = 1 }, 20, isBare: false);
        Console.WriteLine($"32x32, the published method: {Timing.Race(images.Length, i => PublishedFitter.Fit(images[i], new FitOptions(), default))[0]}");
    }

    private static EllipseImage[] Simulate(Scene scene, int count, bool isBare)
    {
        ImageSimulator simulator = new(scene);
        return [.. Enumerable.Range(0, count).Select(frame => simulator.Create(1, frame)).Select(image => isBare ? Trials.Bare(image) : image)];
    }

    private static void Compare(string title, Scene scene, int count, bool isBare)
    {
        EllipseImage[] images = Simulate(scene, count, isBare);
        Mat[] mats = Array.ConvertAll(images, OpenCvRival.ToMat);
        (Ellipse[] ours, Ellipse[] theirs) = (new Ellipse[count], new Ellipse[count]);
        Cost[] costs = Timing.Race(count, i => ours[i] = EllipseFitter.Fit(images[i]).GetPixelEllipse(), i => theirs[i] = OpenCvRival.FitEllipse(mats[i]));
        (double ourError, double theirError) = (Error(ours, scene.Ellipse), Error(theirs, scene.Ellipse));
        Console.WriteLine(title);
        Console.WriteLine($"  EllipseFit {costs[0]}  centre and axes {ourError:F4} px RMS");
        Console.WriteLine($"  OpenCV     {costs[1]}  centre and axes {theirError:F4} px RMS");
        Console.WriteLine($"  ratio      {costs[0].Microseconds / costs[1].Microseconds,7:F2}    {costs[0].ManagedBytes / costs[1].ManagedBytes,7:F2}      {ourError / theirError,22:F4}");
    }

    private static double Error(Ellipse[] fits, Ellipse truth) => Math.Sqrt(fits.Average(fit =>
        Math.Pow(fit.CenterX - truth.CenterX, 2) + Math.Pow(fit.CenterY - truth.CenterY, 2)
        + Math.Pow(fit.SemiMajorAxis - truth.SemiMajorAxis, 2) + Math.Pow(fit.SemiMinorAxis - truth.SemiMinorAxis, 2)) / 4);
}
