using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Tests.Support;

namespace EllipseFit.Benchmarks;

/// <summary>Discs beside a border of zeros and above a microscope's data bar, which must give those rows and no others.</summary>
internal sealed class PaddedSet : SceneSet
{
    public override string Name => "padded";

    public override void Run(string[] parts)
    {
        foreach (string name in parts.Length > 0 ? parts : ["zero-border", "data-bar"])
        {
            CsvRow[] truths = [.. SharedData.ReadCsv("data/reported/truth.csv").Where(row => row.Text("File") == name + ".png")];
            IReadOnlyList<FitResult> rows = EllipseFinder.Find(RealImages.Load($"data/reported/{name}.png"));
            int found = truths.Count(truth => rows.Any(row => row.IsUsable
                && double.Hypot(row.CenterX - truth["CenterX"], row.CenterY - truth["CenterY"]) < 0.5 && Math.Abs(row.Diameter - truth["Diameter"]) < 1));
            Console.WriteLine($"{name,-18} {found} of {truths.Length} discs in {rows.Count} rows");
        }
    }
}
