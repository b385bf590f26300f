using EllipseFit.Geometry;
using EllipseFit.Imaging.Measuring;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Imaging.Plots;

/// <summary>One film's tracks over its first frame, and under them the field's drift.</summary>
internal sealed class TrackPlot
{
    private const double Side = 760, DriftHeight = 130;

    // Neighbouring tracks differ in colour. All are light enough to show on their dark edging.
    private static readonly Rgb[] Colors = [Palette.SkyBlue, Palette.Orange, Rgb.Hex(0x2fd3a3), Rgb.Hex(0xf0e442), Rgb.Hex(0xe59ac4), Rgb.Hex(0xff7f3f)];

    private readonly TrackStep[][] tracks;

    private TrackPlot(TrackStep[] steps)
    {
        tracks = [.. steps.GroupBy(step => step.TrackId).Select(track => track.ToArray())];
        FirstFrame = steps[0].Address;
        Drift = [.. steps.Where(step => step.Drift is not null).DistinctBy(step => step.Step)];
        StepCount = (long)steps[^1].Step - steps[0].Step + 1;
    }

    public FrameAddress FirstFrame { get; }

    /// <summary>One row of each step that has a drift, in the order of time.</summary>
    public TrackStep[] Drift { get; }

    public long StepCount { get; }

    public int Count => tracks.Length;

    public double MedianLength => tracks.Select(track => (double)track.Length).Median();

    /// <summary>One for each channel.</summary>
    public static IEnumerable<TrackPlot> Of(IEnumerable<TrackStep> steps) => steps.Where(step => double.IsFinite(step.Center.X + step.Center.Y))
        .GroupBy(step => step.Address.Channel).Select(channel => new TrackPlot([.. channel.OrderBy(step => step.Step)]));

    public SvgCanvas ToSvg(Backdrop backdrop, CancellationToken cancellation)
    {
        Chart chart = Chart.OfPixels(new Box(64, 62, Side, Side), backdrop.Region);
        bool hasDrift = Drift.Length > 1;
        SvgCanvas canvas = new(Math.Max(560, chart.Box.Right) + 24, chart.Box.Bottom + 44 + (hasDrift ? DriftHeight + 76 : 0), $"Tracks over {backdrop.Title}");
        canvas.Heading(chart.Box.Left, $"Tracks over {backdrop.Title}");
        canvas.Text(chart.Box.Left, 44, $"{Count} {(Count == 1 ? "track" : "tracks")} in {StepCount} steps, as measured. A ring marks each start.");
        canvas.Clip(chart.Box, () => Draw(canvas, chart, backdrop, cancellation));
        chart.DrawAxes(canvas);
        if (hasDrift)
        {
            DrawDrift(canvas, new Box(chart.Box.Left, chart.Box.Bottom + 76, canvas.Width - 24 - chart.Box.Left, DriftHeight));
        }

        return canvas;
    }

    /// <summary>The frame and the tracks alone, enlarged by a whole number.</summary>
    public RasterCanvas ToPng(Backdrop backdrop, CancellationToken cancellation)
    {
        double side = Math.Max(backdrop.Region.Width, backdrop.Region.Height), zoom = Math.Min(Math.Ceiling(Side / side), 4096 / side);
        Chart chart = Chart.OfPixels(new Box(0, 0, zoom * backdrop.Region.Width, zoom * backdrop.Region.Height), backdrop.Region);
        RasterCanvas canvas = new((int)Math.Round(chart.Box.Width), (int)Math.Round(chart.Box.Height));
        Draw(canvas, chart, backdrop, cancellation);
        return canvas;
    }

    private void Draw(ICanvas canvas, Chart chart, Backdrop backdrop, CancellationToken cancellation)
    {
        backdrop.Draw(canvas, chart, cancellation);
        double width = Count > 200 ? 1 : 1.6;
        foreach (TrackStep[] track in tracks)
        {
            cancellation.ThrowIfCancellationRequested();
            (double X, double Y)[] path = MarkStyle.Thin(chart.ToPage(track.Select(step => step.Center)), 0.5);
            foreach (Pen pen in new Pen[] { new(Palette.Black, width + 1.2, 0.6), new(Colors[(uint)track[0].TrackId % Colors.Length], width) })
            {
                canvas.Stroke(new Ellipse(path[0].X, path[0].Y, 2.5 * width, 2.5 * width, 0), pen);
                canvas.Stroke(path, pen);
            }
        }
    }

    private void DrawDrift(SvgCanvas canvas, Box box)
    {
        Chart chart = new(
            box,
            new Axis(Drift[0].Step, Drift[^1].Step, "Step") { IsWhole = true },
            Axis.Around(Drift.SelectMany(step => new[] { step.Drift!.Value.X, step.Drift.Value.Y, 0 }), $"Drift ({Quantity.UnitName(Drift[0].Unit)})"));
        (Pen alongX, Pen alongY) = (new(Palette.Blue, 1.8), new(Palette.Vermilion, 1.8, Dash: 3));
        chart.DrawGrid(canvas);
        canvas.Stroke(chart.ToPage(Drift.Select(step => ((double)step.Step, step.Drift!.Value.X))), alongX);
        canvas.Stroke(chart.ToPage(Drift.Select(step => ((double)step.Step, step.Drift!.Value.Y))), alongY);
        chart.DrawAxes(canvas);
        Legend.Draw(canvas, box.Left, box.Top - 14, [(alongX, "Drift along x"), (alongY, "Drift along y")]);
    }
}
