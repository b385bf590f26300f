using System.Globalization;
using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Optics;
using EllipseFit.Sensing;

namespace EllipseFit.Tests.Support;

/// <summary>How the rows of one hard case compare with its truth.</summary>
/// <param name="Measured">How many of its true ellipses have a usable row within the tolerance.</param>
/// <param name="Wrong">The usable rows that are near no truth, even by their own errors.</param>
internal sealed record HardScore(HardCase Case, IReadOnlyList<FitResult> Rows, int Measured, FitResult[] Wrong);

/// <summary>A drawn image with its command and exact truth. A truth whose axes are 0 is a point: it has a centre and no size.</summary>
internal sealed record HardCase(string File, string Kind, string Command, Ellipse[] Truths, double Tolerance)
{
    private const double MostErrors = 4;

    // The truth of foam is the inner edge of a wall of this thickness, whose outer edge is an ellipse too.
    private const double FoamWall = 2;

    /// <summary>The cases of some kinds, or of all if none is named.</summary>
    public static HardCase[] Of(params string[] kinds) =>
    [
        .. SharedData.ReadCsv("data/hard-cases/cases.csv").Where(row => kinds.Length == 0 || kinds.Contains(row.Text("Kind"))).GroupBy(row => row.Text("File"))
            .Select(file => new HardCase(file.Key, file.First().Text("Kind"), file.First().Text("Command"), [.. file.Select(row => ToEllipse(name => row[name]))], file.First()["Tolerance"])),
    ];

    public EllipseImage Load() => RealImages.Load("data/hard-cases/" + File);

    /// <summary>Runs the command through the library, on one thread.</summary>
    public HardScore Run()
    {
        string[] words = Command.Split(' ');
        string? Value(string name) => Array.IndexOf(words, name) is int at and >= 0 ? words[at + 1] : null;
        Dictionary<string, double>? start = Value("-InitialEllipse")?.Trim('@', '{', '}').Split(';').Select(pair => pair.Split('='))
            .ToDictionary(pair => pair[0], pair => double.Parse(pair[1], CultureInfo.InvariantCulture));
        FitOptions options = new()
        {
            Robust = words.Contains("-Robust"),
            Polarity = Enum.Parse<Polarity>(Value("-Polarity") ?? nameof(Polarity.Auto)),
            Shape = Shape.Parse(Value("-Shape") ?? Shape.Default.Name),
            Interior = Interior.Parse(Value("-Interior") ?? Interior.Default.Name),
            InitialEllipse = start is null ? null : ToEllipse(name => start[name]),
        };
        return Score(words[0] == "Find-Ellipse" ? EllipseFinder.Find(Load(), options, new() { Threads = 1 }) : [EllipseFitter.Fit(Load(), options)]);
    }

    public HardScore Score(IReadOnlyList<FitResult> rows)
    {
        Ellipse[] allowed = Kind == "foam" ? [.. Truths, .. Truths.Select(truth => Outline.From(truth).Grow(FoamWall).ToEllipse())] : Truths;
        bool IsRight(FitResult row) => allowed.MinBy(truth => Miss(row, truth)) is var nearest && (Miss(row, nearest) <= Tolerance || IsWithinErrors(row, nearest));
        return new(
            this,
            rows,
            Truths.Count(truth => rows.Any(row => (truth.IsValid ? row.IsUsable : row is { HasCenter: true, HasSize: false }) && Miss(row, truth) <= Tolerance)),
            [.. rows.Where(row => row.IsUsable && !IsRight(row))]);
    }

    /// <summary>The greatest of the centre's distance, the semi-axes' differences and the outline's move by a wrong angle, in pixels.</summary>
    public static double Miss(FitResult row, Ellipse truth)
    {
        double distance = double.Hypot(row.CenterX - truth.CenterX, row.CenterY - truth.CenterY);
        double turn = (truth.SemiMajorAxis - truth.SemiMinorAxis) * Math.Abs(Math.Sin(double.DegreesToRadians(row.AngleDegrees - truth.AngleDegrees)));
        return row.HasSize || truth.IsValid
            ? new[] { distance, turn, Math.Abs(row.SemiMajorAxis - truth.SemiMajorAxis), Math.Abs(row.SemiMinorAxis - truth.SemiMinorAxis) }.Max()
            : distance;
    }

    private static bool IsWithinErrors(FitResult row, Ellipse truth) =>
        Math.Abs(row.CenterX - truth.CenterX) <= MostErrors * row.CenterXError
        && Math.Abs(row.CenterY - truth.CenterY) <= MostErrors * row.CenterYError
        && Math.Abs(row.SemiMajorAxis - truth.SemiMajorAxis) <= MostErrors * row.SemiMajorAxisError
        && Math.Abs(row.SemiMinorAxis - truth.SemiMinorAxis) <= MostErrors * row.SemiMinorAxisError;

    private static Ellipse ToEllipse(Func<string, double> cell) =>
        new Ellipse(cell("CenterX"), cell("CenterY"), cell("SemiMajorAxis"), cell("SemiMinorAxis"), cell("AngleDegrees")).Normalize();
}
