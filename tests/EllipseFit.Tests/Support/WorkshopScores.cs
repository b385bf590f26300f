using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Metrology;
using EllipseFit.Optics;

namespace EllipseFit.Tests.Support;

/// <summary>The shared parts with known faults, and the washers that a coordinate machine has measured.</summary>
internal static class WorkshopScores
{
    public static IEnumerable<(CsvRow Truth, FitResult Fit)> Parts() => SharedData.ReadCsv("data/workshop/parts.csv").Select(part =>
        (part, EllipseFitter.Fit(RealImages.Load("data/workshop/" + part.Text("File")), new() { Shape = Shape.Parse("Circle"), Arc = part.Text("FormDeviation") == "" })));

    /// <summary>The RMS difference from the machine's concentricity in µm, with one scale from all the diameters.</summary>
    public static double Concentricity()
    {
        (CsvRow Truth, FitResult[] Edges)[] washers = [.. SharedData.ReadCsv("data/washers/expected.csv").Select(washer => (washer,
            EllipseFinder.Find(RealImages.Load("data/washers/" + washer.Text("File")), new() { MinimumDiameter = 300, Camera = new() { Gamma = "1" } }).OrderBy(row => row.Diameter).ToArray()))];
        double scale = washers.Sum(washer => washer.Truth["InnerDiameter"] + washer.Truth["OuterDiameter"]) / washers.Sum(washer => washer.Edges.Sum(edge => edge.Diameter));
        return 1000 * Math.Sqrt(washers.Average(washer =>
            Math.Pow(scale * new EllipseDistance(PlacedOutline.Of(washer.Edges[0]), PlacedOutline.Of(washer.Edges[1])).Distance - washer.Truth["CenterDistance"], 2)));
    }
}
