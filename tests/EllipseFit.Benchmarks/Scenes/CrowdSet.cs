using System.Diagnostics;
using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Sensing;
using EllipseFit.Tests.Support;

namespace EllipseFit.Benchmarks;

/// <summary>Micrographs of many like things, textures that must not pass for them, and the cost of a packed field.</summary>
internal sealed class CrowdSet : SceneSet
{
    private static readonly (string Name, Action Run)[] Parts =
        [("particles", Particles), ("nuclei", Nuclei), ("fibres", Fibres), ("bright-field", BrightField), ("textures", EmptyFrames), ("arrays", Arrays), ("scale", Scale)];

    public override string Name => "crowds";

    public override void Run(string[] parts)
    {
        foreach ((_, Action run) in Parts.Where(part => parts.Length == 0 || parts.Contains(part.Name)))
        {
            run();
        }
    }

    private static void Particles()
    {
        foreach (IGrouping<string, CsvRow> files in SharedData.ReadCsv("data/particles/expected.csv").GroupBy(row => row.Text("Dense") == "True" ? "dense particles" : "sparse particles"))
        {
            LabelScore score = files.Select(row => LabelScore.OfParticles(row.Text("File"))).Aggregate((a, b) => a + b);
            double watershed = files.Sum(row => row["FoundByWatershed"]) / files.Sum(row => row["Particles"]);
            Console.WriteLine($"{files.Key,-18} {score.Recall:P1} of {score.Whole} found (a watershed {watershed:P0}); {score.Precision:P1} of {score.Rows} rows are particles");
        }
    }

    private static void Nuclei() => Console.WriteLine($"{"nuclei",-18} F1 {LabelScore.OfNuclei().F1:F3} (a watershed 0.73)");

    private static void Fibres() => Console.WriteLine($"{"packed fibres",-18} {LabelScore.Counted(EllipseFinder.Find(RealImages.Load("data/packed-fibres.png"))).Length} of about 780");

    private static void BrightField()
    {
        foreach (IGrouping<string, CsvRow> beads in SharedData.ReadCsv("data/bright-field/trackpy.csv").GroupBy(row => row.Text("File")))
        {
            FitResult[] rows = [.. EllipseFinder.Find(RealImages.Load("data/bright-field/" + beads.Key)).Where(row => row.IsUsable)];
            static double Distance(CsvRow bead, FitResult row) => double.Hypot(row.CenterX - bead["CenterX"], row.CenterY - bead["CenterY"]);
            double[] misses = [.. beads.Select(bead => rows.Select(row => Distance(bead, row)).DefaultIfEmpty(double.PositiveInfinity).Min())];
            int elsewhere = rows.Count(row => beads.All(bead => Distance(bead, row) > row.SemiMinorAxis));
            Console.WriteLine($"{"beads " + beads.Key,-18} {misses.Count(miss => miss < 1.5)} of {misses.Length} within 1.5 px of trackpy (at most {misses.Max():F2}); {elsewhere} usable rows on no bead");
        }
    }

    private static void EmptyFrames()
    {
        const int Frames = 200;
        foreach (string kind in Textures.Kinds)
        {
            int rows = Enumerable.Range(0, Frames).Sum(seed => EllipseFinder.Find(Textures.Draw(kind, seed)).Count(row => row.HasSize));
            Console.WriteLine($"{kind,-18} {rows} rows with a size in {Frames} frames");
        }
    }

    private static void Arrays()
    {
        foreach ((double least, double most) in ((double, double)[])[(7, 12), (5, 7), (3.5, 5)])
        {
            PackedField[] fields = [.. Enumerable.Range(2000, 100).Select(seed => PackedField.Vary(least, most, seed))];
            double[] misses = [.. fields.SelectMany(field => EllipseFinder.Find(field.Image).Where(row => row.IsUsable).Select(field.ErrorsOff))];
            double usable = (double)misses.Length / fields.Sum(field => field.Discs.Length), wrong = misses.Average(miss => miss > 4 ? 1.0 : 0);
            Console.WriteLine($"{$"discs of {2 * least}-{2 * most} px",-18} {usable:P1} usable, and {wrong:P2} of those are beyond four errors");
        }
    }

    private static void Scale()
    {
        foreach (int side in (int[])[20, 63])
        {
            EllipseImage image = PackedField.Draw(side, 8, 1).Image;
            (double seconds, long bytes, int usable) = (double.PositiveInfinity, 0, 0);
            for (int run = 0; run < 3; run++)
            {
                (long before, Stopwatch watch) = (GC.GetTotalAllocatedBytes(), Stopwatch.StartNew());
                usable = EllipseFinder.Find(image, null, new() { Threads = 1 }).Count(row => row.IsUsable);
                (seconds, bytes) = (Math.Min(seconds, watch.Elapsed.TotalSeconds), GC.GetTotalAllocatedBytes() - before);
            }

            Console.WriteLine($"{"packed field",-18} {usable} of {side * side} usable in {seconds:F2} s, allocating {bytes >> 20} MB");
        }
    }
}
