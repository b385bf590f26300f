using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Tests.Support;

namespace EllipseFit.Benchmarks;

/// <summary>Washers against a coordinate measuring machine, coins against Hough circles, and powder rings against pyFAI.</summary>
internal sealed class LargeObjectSet : SceneSet
{
    private static readonly double[] RingRadii = [158.93, 183.90, 262.33, 309.64];

    public override string Name => "large";

    public override void Run(string[] parts)
    {
        foreach (string name in parts.Length > 0 ? parts : ["washers", "coins", "diffraction"])
        {
            Console.WriteLine($"{name,-18} {name switch { "washers" => Washers(), "coins" => Coins(), "diffraction" => Rings(), _ => "is no part of this set" }}");
        }
    }

    private static string Washers()
    {
        List<CsvRow> washers = SharedData.ReadCsv("data/washers/expected.csv");
        (double Pixels, double Millimeters)[] diameters = [.. washers.SelectMany(washer =>
            EllipseFinder.Find(RealImages.Load("data/washers/" + washer.Text("File")), new() { MinimumDiameter = 300, Camera = new() { Gamma = "1" } })
                .Where(row => row.IsUsable).Select(row => row.Diameter).Order().ToArray() is [double inner, double outer]
                ? new[] { (inner, washer["InnerDiameter"]), (outer, washer["OuterDiameter"]) }
                : [])];
        double scale = diameters.Sum(pair => pair.Pixels * pair.Millimeters) / diameters.Sum(pair => pair.Pixels * pair.Pixels);
        double misfit = Math.Sqrt(diameters.Average(pair => Math.Pow(scale * pair.Pixels - pair.Millimeters, 2)));
        return $"{diameters.Length / 2} of {washers.Count} give two usable rows, {1000 * misfit:F1} µm RMS from the machine";
    }

    private static string Coins()
    {
        PeerScore score = PeerScore.Of("data/coins/hough.csv", path => EllipseFinder.Find(RealImages.Load(path), new() { MinimumDiameter = 150 }));
        return $"{score.Pairs} of {score.Truths} found";
    }

    private static string Rings()
    {
        FitOptions options = new() { MinimumDiameter = 100, ExcludeMask = RealImages.Load("data/diffraction/ceo2-gaps.png") };
        IEnumerable<double> radii = EllipseFinder.Find(RealImages.Load("data/diffraction/ceo2.tif"), options).Where(row => row.HasSize).Select(row => row.Diameter / 2).Order();
        return string.Join(", ", radii.Zip(RingRadii, (radius, expected) => $"{radius:F2} (pyFAI {expected:F2})"));
    }
}
