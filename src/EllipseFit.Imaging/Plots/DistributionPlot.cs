using System.Globalization;
using EllipseFit.Populations;

namespace EllipseFit.Imaging.Plots;

/// <summary>Distributions of one column in one unit: for each, a histogram under its cumulative curve, all with the same classes.</summary>
internal static class DistributionPlot
{
    public const int MostPanels = 60;

    private const double Left = 62, Right = 58, Top = 72, Above = 46, Below = 50;

    private static readonly Pen Curve = new(Palette.Vermilion, 2);
    private static readonly Pen Guide = new(Palette.Ink, 0.8, Dash: 4);
    private static readonly Rgb Bars = Palette.SkyBlue.Mix(Palette.White, 0.25);

    /// <summary>Those that can share axes, a page at a time. The empty ones are left out.</summary>
    public static IEnumerable<SizeDistribution[]> Paginate(IEnumerable<SizeDistribution> all) =>
        all.Where(one => one.Count > 0).GroupBy(one => (one.Property, one.Weight, one.Unit)).SelectMany(alike => alike.Chunk(MostPanels));

    public static string TitleOf(SizeDistribution one) => $"{one.Property} by {one.Weight.ToLowerInvariant()}";

    /// <summary>The unit as it is printed; empty for a number that has none.</summary>
    public static string UnitOf(SizeDistribution one) => one.Unit is null ? "" : Census.LengthPowerOf(one.Property) switch
    {
        1 => Quantity.UnitName(one.Unit),
        2 => Quantity.UnitName(one.Unit) + "²",
        _ => "",
    };

    public static SvgCanvas Draw(IReadOnlyList<SizeDistribution> groups, CancellationToken cancellation)
    {
        int columns = groups.Count switch { 1 => 1, <= 4 => 2, _ => 3 };
        (double width, double height) = columns == 1 ? (600, 280) : (380, 180);
        (double pitchX, double pitchY) = (Left + width + Right, Above + height + Below);
        string title = TitleOf(groups[0]);
        SvgCanvas canvas = new(columns * pitchX, Top - 16 + ((groups.Count - 1) / columns + 1) * pitchY, title);
        canvas.Heading(Left, title);
        Legend.Draw(canvas, Left, 42, [(new Pen(Bars, 9), "In each class (left)"), (Curve, "Cumulative (right)"), (Guide, "D10, D50, D90")]);

        Binning binning = Binning.For([.. groups.Select(group => group.Sample)]);
        string label = groups[0].Property + (UnitOf(groups[0]) is { Length: > 0 } unit ? $" ({unit})" : "");
        Axis sizes = new(binning.Edges[0], binning.Edges[^1], label, binning.IsLogarithmic) { Marks = binning.IsLogarithmic ? RatioMarks(binning.Edges) : null };
        for (int i = 0; i < groups.Count; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            DrawPanel(canvas, new Box(Left + i % columns * pitchX, Top - 16 + Above + i / columns * pitchY, width, height), sizes, binning, groups[i]);
        }

        return canvas;
    }

    /// <summary>1, 2 and 5 in each decade, unless there are too many decades for that.</summary>
    private static (double, string)[]? RatioMarks(double[] edges) => edges[^1] > 3000 * edges[0] ? null :
    [
        .. from power in Enumerable.Range((int)Math.Floor(Math.Log10(edges[0])), 5)
           from digit in Enumerable.Range(1, 5).Where(digit => 10 % digit == 0)
           let value = digit * Math.Pow(10, power)
           where value >= edges[0] && value <= edges[^1]
           select (value, value.ToString("G6", CultureInfo.InvariantCulture)),
    ];

    private static void DrawPanel(SvgCanvas canvas, Box box, Axis sizes, Binning binning, SizeDistribution group)
    {
        HistogramBin[] bins = binning.Fill(group.Sample);
        Chart histogram = new(box, sizes, new Axis(0, 1.08 * bins.Max(bin => bin.Percent), $"% of the {group.Weight.ToLowerInvariant()}"));
        histogram.DrawGrid(canvas);
        foreach (HistogramBin bin in bins.Where(bin => bin.Count > 0))
        {
            (double X, double Y)[] bar = histogram.ToPage([(bin.Low, 0), (bin.Low, bin.Percent), (bin.High, bin.Percent), (bin.High, 0)]);
            canvas.Fill([bar], Bars);
            canvas.Stroke(bar, new Pen(Palette.Blue, 0.7));
        }

        Chart cumulative = histogram with { Y = new Axis(0, 100, "") };
        double[] shares = [.. Enumerable.Range(0, 501).Select(i => i / 500.0)];
        canvas.Stroke(cumulative.ToPage([(sizes.From, 0), .. group.Sample.Quantiles(shares).Zip(shares, (size, share) => (size, 100 * share)), (sizes.To, 100)]), Curve);
        (int Percent, double? Value, double? Error)[] marks = [(10, group.D10, group.D10Error), (50, group.D50, group.D50Error), (90, group.D90, group.D90Error)];
        foreach ((int percent, double? value, _) in marks)
        {
            (double x, double y) = cumulative.ToPage(value!.Value, percent);
            canvas.Stroke([(x, box.Bottom), (x, y), (box.Right + 3, y)], Guide);
            canvas.Dot(x, y, 3, Palette.Ink);
            canvas.Text(box.Right + 6, y, $"{percent}%", size: 11);
        }

        histogram.DrawAxes(canvas);
        string counts = $"{group.Count} counted, {group.RejectedCount} left out";

        // A path's end tells more than its start.
        string name = group.Group is null ? "" : SvgCanvas.Shorten(Path.IsPathRooted(group.Group) ? Path.GetFileName(group.Group) : group.Group, box.Width - 150) + ": ";
        canvas.Text(box.Left, box.Top - 28, name + counts, color: group.Warning is null ? Palette.Muted : Palette.Vermilion);
        canvas.Text(box.Left, box.Top - 11, string.Join(";  ", marks.Select(mark => $"D{mark.Percent} = {Quantity.WithError(mark.Value!.Value, mark.Error ?? 0)}")));
    }
}
