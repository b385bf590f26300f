using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;

namespace EllipseFit.Tests.Support;

/// <summary>Rows and truths of a labelled set, paired off one to one where they overlap by more than 0.8.</summary>
/// <param name="Rows">Those with a pair, and the usable ones without: the labels leave rough things out.</param>
internal readonly record struct PeerScore(int Pairs, int Rows, int Truths)
{
    private const double LeastOverlap = 0.8;

    public double F => 2.0 * Pairs / (Rows + Truths);

    /// <summary>Of the rows with a size.</summary>
    /// <param name="rowsOf">Measures one of the set's files, given its path.</param>
    /// <param name="step">Takes every so many files.</param>
    public static PeerScore Of(string labels, Func<string, IEnumerable<FitResult>> rowsOf, int step = 1) => Sum(labels, step, file =>
        rowsOf($"{labels[..labels.LastIndexOf('/')]}/{file}").Where(row => row.HasSize).OrderBy(row => !row.IsUsable)
            .Select(row => (Outline.From(new Ellipse(row.CenterX, row.CenterY, row.SemiMajorAxis, row.SemiMinorAxis, row.AngleDegrees)), row.IsUsable)));

    /// <summary>Of another detector's rows, which all count.</summary>
    public static PeerScore OfPeer(string labels, string peer)
    {
        ILookup<string, CsvRow> rows = SharedData.ReadCsv(peer).ToLookup(row => row.Text("File"));
        return Sum(labels, 1, file => rows[file].Select(row => (ToOutline(row), true)));
    }

    /// <summary>The darkest object of an eye.</summary>
    public static IEnumerable<FitResult> Pupil(string path) =>
        EllipseFinder.Find(RealImages.Load(path), new() { Robust = true, Polarity = Polarity.Dark, MinimumDiameter = 12 }).Where(row => row.HasSize).OrderBy(row => row.Foreground).Take(1);

    private static PeerScore Sum(string labels, int step, Func<string, IEnumerable<(Outline Outline, bool Counts)>> rowsOf)
    {
        (int pairs, int rows, int all) = (0, 0, 0);
        foreach (IGrouping<string, CsvRow> file in SharedData.ReadCsv(labels).GroupBy(row => row.Text("File")).Where((_, i) => i % step == 0))
        {
            List<Outline> truths = [.. file.Select(ToOutline)];
            all += truths.Count;
            foreach ((Outline outline, bool counts) in rowsOf(file.Key))
            {
                bool isPaired = truths.Remove(truths.Find(truth => Overlap(outline, truth) > LeastOverlap));
                (pairs, rows) = (pairs + (isPaired ? 1 : 0), rows + (isPaired || counts ? 1 : 0));
            }
        }

        return new(pairs, rows, all);
    }

    private static Outline ToOutline(CsvRow row) => Outline.From(new Ellipse(row["CenterX"], row["CenterY"], row["SemiMajorAxis"], row["SemiMinorAxis"], row["AngleDegrees"]));

    /// <summary>The intersection over the union, summed row by row.</summary>
    private static double Overlap(Outline first, Outline second)
    {
        const int Slices = 200;
        double height = 2 * first.HalfHeight / Slices;
        double shared = !(first.GapTo(second) < 0) ? 0 : Enumerable.Range(0, Slices).Select(slice => first.Y - first.HalfHeight + (slice + 0.5) * height)
            .Sum(y => height * Math.Max(0, Math.Min(first.Chord(y).Right, second.Chord(y).Right) - Math.Max(first.Chord(y).Left, second.Chord(y).Left)));
        return shared / (first.Area + second.Area - shared);
    }
}
