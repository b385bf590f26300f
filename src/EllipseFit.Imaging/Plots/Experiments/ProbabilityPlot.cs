using EllipseFit.Published;

namespace EllipseFit.Imaging.Plots;

/// <summary>The paper's probability mass function: a Poisson count plus a whole number drawn evenly from −b to b.</summary>
internal static class ProbabilityPlot
{
    public const double GreatestMean = 10_000;
    public const int GreatestHalfWidth = 1000;
    public const int MostCurves = 6;

    private static readonly Rgb[] Colors = [Palette.Blue, Palette.Orange, Palette.Green, Palette.Vermilion, Palette.SkyBlue, Palette.Muted];

    public static SvgCanvas Draw(double mean, IReadOnlyList<int> halfWidths)
    {
        int first = (int)Math.Max(0, mean - 4 * Math.Sqrt(mean)) - halfWidths.Max() - 1;
        int last = (int)(mean + 4 * Math.Sqrt(mean)) + halfWidths.Max() + 3;
        (double X, double Y)[][] curves = [.. halfWidths.Select(halfWidth =>
            Enumerable.Range(first, last - first + 1).Select(count => ((double)count, PoissonUniform.Probability(count, mean, halfWidth))).ToArray())];

        string title = FormattableString.Invariant($"Quantised photon counts with a mean of λ = {mean}");
        SvgCanvas canvas = new(600, 350, title);
        Chart chart = new(
            new Box(66, 62, 514, 240),
            new Axis(first - 0.5, last + 0.5, "Count n (photons)") { IsWhole = true },
            new Axis(0, 1.06 * curves.Max(curve => curve.Max(point => point.Y)), "Probability"));
        canvas.Heading(chart.Box.Left, title);
        Legend.Draw(canvas, chart.Box.Left, 44, halfWidths.Select((halfWidth, i) => (new Pen(Colors[i], 2), $"b = {halfWidth}")));
        chart.DrawGrid(canvas);
        foreach (((double X, double Y)[] curve, Rgb color) in curves.Select(chart.ToPage).Zip(Colors))
        {
            canvas.Stroke(curve, new Pen(color, 1.2));
            Array.ForEach(chart.Zoom > 4 ? curve : [], point => canvas.Dot(point.X, point.Y, 2.2, color));
        }

        chart.DrawAxes(canvas);
        return canvas;
    }
}
