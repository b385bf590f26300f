using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Sensing;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Tests.Support;

/// <summary>How fits of fresh noise on one scene compare with its truth. Arrays hold the five parameters in column order.</summary>
/// <param name="Efficiency">The RMS error over the Cramér–Rao bound.</param>
/// <param name="Coverage">The share of usable fits within 1.96 of their errors.</param>
/// <param name="Padding">The median error over the RMS error.</param>
/// <param name="WorstDeviation">The largest deviation of a centre or an axis, in its own errors.</param>
internal sealed record Trials(int Count, double Usable, double[] Efficiency, double[] Coverage, double[] Padding, double[] Bias, double WorstDeviation)
{
    /// <param name="isBare">Whether the fit sees the pixels alone, with no camera and no levels.</param>
    public static Trials Run(Scene scene, int count, int seed, bool isBare, FitOptions? options = null)
    {
        ImageSimulator simulator = new(scene);
        FitResult[] fits = [.. Enumerable.Range(0, count).AsParallel().AsOrdered()
            .Select(frame => simulator.Create(seed, frame))
            .Select(image => EllipseFitter.Fit(isBare ? Bare(image) : image, options))
            .Where(fit => fit.IsUsable)];
        double[] bounds = CramerRao.Bounds(scene, levelsKnown: !isBare && options?.FitLevels != true);
        (double Deviation, double Error)[][] columns = [.. Enumerable.Range(0, 5).Select(column =>
            fits.Select(fit => Compare(fit, scene.Ellipse.Normalize())[column]).Where(pair => !double.IsNaN(pair.Error)).ToArray())];
        return new(
            count,
            (double)fits.Length / count,
            [.. columns.Select((column, i) => Math.Sqrt(Mean(column, pair => pair.Deviation * pair.Deviation)) / bounds[i])],
            [.. columns.Select(column => Mean(column, pair => Math.Abs(pair.Deviation) <= 1.96 * pair.Error ? 1 : 0))],
            [.. columns.Select(column => column.Select(pair => pair.Error).Median() / column.Select(pair => pair.Deviation).RootMeanSquare())],
            [.. columns.Select(column => Mean(column, pair => pair.Deviation))],
            columns[..4].SelectMany(column => column).Select(pair => Math.Abs(pair.Deviation / pair.Error)).DefaultIfEmpty().Max());
    }

    public static EllipseImage Bare(EllipseImage image) => new(image.Width, image.Height, image.Pixels);

    public static (double Deviation, double Error)[] Compare(FitResult fit, Ellipse truth) =>
    [
        (fit.CenterX - truth.CenterX, fit.CenterXError),
        (fit.CenterY - truth.CenterY, fit.CenterYError),
        (fit.SemiMajorAxis - truth.SemiMajorAxis, fit.SemiMajorAxisError),
        (fit.SemiMinorAxis - truth.SemiMinorAxis, fit.SemiMinorAxisError),
        (Ellipse.WrapDegrees(fit.AngleDegrees - truth.AngleDegrees), fit.AngleDegreesError),
    ];

    private static double Mean<T>(T[] items, Func<T, double> value) => items.Sum(value) / items.Length;
}
