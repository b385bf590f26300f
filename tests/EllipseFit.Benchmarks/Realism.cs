using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Sensing;
using EllipseFit.Tests.Support;

namespace EllipseFit.Benchmarks;

/// <summary>The figures that the manual quotes for real optics, light, tone and interiors.</summary>
internal static class Realism
{
    private const int Count = 200;

    public static void Optics()
    {
        foreach ((string name, _, Scorecard score) in SharedData.SkipReason is null ? Nuisances.ReferenceLenses(Count) : [])
        {
            Print(name, score);
        }

        foreach ((string name, Spectrum lens) in Nuisances.Lenses)
        {
            Print(name, Nuisances.Run(48, Nuisances.Light(Studio.Draw(48, 48, lens, Nuisances.Medium), 1500, 300), Nuisances.Medium, Count));
        }
    }

    public static void Mixed()
    {
        foreach ((double slope, double stray) in new[] { (0, 0), (0.0005, 0), (0.002, 0), (0, 0.002), (0.002, 0.001) })
        {
            Print($"bright pair, slope {slope}, stray {stray}", Nuisances.TouchingPair(Studio.Gaussian(1), slope, stray, isBright: true, Count / 2));
            Print($"dark pair, slope {slope}, stray {stray}", Nuisances.TouchingPair(Studio.Gaussian(1), slope, stray, isBright: false, Count / 2));
        }

        if (SharedData.SkipReason is null)
        {
            (CsvRow Row, (FitResult? Fit, Ellipse Truth) Trial)[] trials = Nuisances.Mixed(passes: 4);
            Scorecard all = new(trials.Select(pair => pair.Trial));
            Print("mixed", all, $"median error too wide by {all.MedianPadding:F2}");
            foreach (string column in new[] { "Lens", "Slope", "Gap" })
            {
                foreach (IGrouping<string, (FitResult?, Ellipse)> kind in trials.GroupBy(pair => pair.Row.Text(column), pair => pair.Trial).OrderBy(kind => kind.Key))
                {
                    Print($"  {column} {kind.Key}", new(kind));
                }
            }
        }
    }

    public static void Tone()
    {
        (SampleStorage undeclared, SampleStorage declared) = (new(0, 255) { MayBeCurved = true }, new(0, 255, IsNonLinear: true));
        (string, Func<double, double>, SampleStorage)[] files =
        [
            ("linear", light => light, undeclared), ("sRGB", Nuisances.Srgb, undeclared), ("contrast", Nuisances.Contrasty, undeclared),
            ("declared sRGB", Nuisances.Srgb, declared), ("declared contrast", Nuisances.Contrasty, declared),
        ];
        foreach ((string name, Func<double, double> curve, SampleStorage storage) in files)
        {
            foreach ((bool isBright, int photons) in new[] { (true, 8000), (false, 8000), (true, 800), (false, 800) })
            {
                Scorecard score = Nuisances.Dots(curve, isBright, storage, seed: 1, photons);
                Print($"{name}, {(isBright ? "bright" : "dark")}, {photons}", score, $"beyond 3 {100 * score.Beyond(3):F0}%");
            }
        }
    }

    public static void Sensor()
    {
        foreach ((double photons, double background, double blur) in new[] { (600, 20, 1.2), (150, 10, 0.8), (3000, 200, 0.6) })
        {
            foreach (double depth in new[] { 0.03, 0.08, 0.18 })
            {
                Print($"{photons} photons, black {depth} below", Nuisances.ClippedBlack(depth, photons, background, blur, Count));
            }

            Print($"{photons} photons on darkness", Nuisances.ClippedBlack(0, photons, 0, blur, Count));
        }

        foreach (double strength in new[] { 0.25, 0.5, 1, 2 })
        {
            Print($"column stripes {strength}", Nuisances.Stripes(strength, isAlongRows: false, Count));
        }

        Print("row stripes 1", Nuisances.Stripes(1, isAlongRows: true, Count));
    }

    public static void Interiors()
    {
        foreach ((string name, double wall) in new[] { ("Flat", 0), ("Dome", 0), ("Ring", 1), ("Ring", 2.5), ("Ring", 4), ("Textured", 0), ("Spot", 0.0) })
        {
            foreach (bool isNamed in name == "Spot" ? [true] : new[] { true, false })
            {
                (Scorecard score, double flux) = Nuisances.Interiors(name, isNamed, Count, wall);
                string walls = wall > 0 ? $"  wall {100 * score.CoverageOf(fit => (fit.WallWidth, fit.WallWidthError), wall):F0}" : "";
                Print($"{name} {(wall > 0 ? wall : "")} {(isNamed ? "named" : "by Auto")}", score,
                    $"flux {100 * score.CoverageOf(fit => (fit.Flux, fit.FluxError), flux):F0}{walls}  as such {score.Fits.Count(fit => fit.Interior == name)}");
            }
        }
    }

    private static void Print(string name, Scorecard score, string more = "") => Console.WriteLine($"{name,-38} {score}  {more}");
}
