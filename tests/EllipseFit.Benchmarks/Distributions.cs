using System.Diagnostics;
using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Text;
using EllipseFit.Populations;
using EllipseFit.Tests.Support;

namespace EllipseFit.Benchmarks;

/// <summary>Whether a distribution's errors cover its population, whether the border biases it, and how its cost grows.</summary>
internal static class Distributions
{
    public static void Run()
    {
        Console.WriteLine("Coverage of ±1.96 errors in 1,000 trials, and the median error over the RMS deviation");
        foreach ((Weighting weighting, double spread, int count) in new[]
        {
            (Weighting.Number, 0.2, 30), (Weighting.Number, 0.5, 30), (Weighting.Number, 0.2, 100), (Weighting.Number, 0.5, 100), (Weighting.Number, 0.5, 1000),
            (Weighting.Area, 0.3, 300), (Weighting.Volume, 0.2, 100), (Weighting.Volume, 0.3, 1000), (Weighting.Volume, 0.5, 1000),
        })
        {
            IEnumerable<string> cells = new LogNormalSizes(spread, weighting).Score(count, 1000, 2)
                .Zip(LogNormalSizes.Names, (score, name) => $"{name} {100 * score.Coverage:F0}% {score.Padding:F2}");
            Console.WriteLine($"{weighting,-7} spread {spread} n {count,4}:  {string.Join("  ", cells)}");
        }

        foreach (int count in new[] { 10_000, 100_000, 1_000_000 })
        {
            (Random random, LogNormalSizes sizes, TimeSpan start) = (new(1), new(0.4), Process.GetCurrentProcess().TotalProcessorTime);
            LogNormalSizes.Sum(Enumerable.Range(0, count).Select(i => LogNormalSizes.Of(sizes.Draw(random)) with { Place = (null, i / 500, null), Id = i % 500 }));
            Console.WriteLine($"{count,9} rows: {(Process.GetCurrentProcess().TotalProcessorTime - start).TotalMicroseconds / count:F2} us of CPU a row");
        }
    }

    /// <summary>Small frames, so that the border cuts many of their discs.</summary>
    public static void Border()
    {
        const int Side = 160;
        (Random random, LogNormalSizes sizes, List<FitResult> fits, List<double> truths) = (new(1), new(0.35), [], []);
        for (int frame = 0; frame < 150; frame++)
        {
            // The field is a window on a larger specimen.
            List<Ellipse> discs = [];
            foreach (double radius in Enumerable.Range(0, 60).Select(_ => sizes.Draw(random) / 2).OrderDescending())
            {
                discs.Add(Enumerable.Range(0, 10_000).Select(_ => new Ellipse(2 * Side * random.NextDouble() - Side / 2, 2 * Side * random.NextDouble() - Side / 2, radius, radius, 0))
                    .First(disc => discs.TrueForAll(other => double.Hypot(disc.CenterX - other.CenterX, disc.CenterY - other.CenterY) > radius + other.SemiMajorAxis + 3)));
            }

            truths.AddRange(discs.Where(disc => Math.Max(Math.Abs(disc.CenterX - 79.5), Math.Abs(disc.CenterY - 79.5)) < Side / 2).Select(disc => 2 * disc.SemiMajorAxis));
            double[] light = Scenes.Light(Side, Side, 100, 1, discs.Where(disc => !Outline.From(disc).Bounds(7).Intersect(new(0, 0, Side, Side)).IsEmpty).Select(disc => (disc, 300.0)));
            fits.AddRange(EllipseFinder.Find(Scenes.Expose(Side, light, frame) with { Frame = frame }));
        }

        SizeDistribution result = LogNormalSizes.Sum(fits.Select(fit => SpecimenRow.Read(FitRows.Of(fit), "Diameter", Weighting.Number, fit)));
        Console.WriteLine($"Mean diameter of the {truths.Count} discs whose centres are in the field: {truths.Average():F2}");
        Console.WriteLine($"The distribution of {result.Count}: {result.Mean:F2} ± {result.MeanError:F2}");
        Console.WriteLine($"All rows with a size: {fits.Where(fit => fit.HasSize).Average(fit => fit.Diameter):F2}");
        Console.WriteLine($"Only the uncut: {fits.Where(fit => fit.HasSize && !fit.Flags.HasFlag(FitFlags.CutByBorder)).Average(fit => fit.Diameter):F2}");
    }
}
