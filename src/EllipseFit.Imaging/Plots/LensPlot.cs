using EllipseFit.Calibration;
using EllipseFit.Geometry;
using static System.FormattableString;

namespace EllipseFit.Imaging.Plots;

/// <summary>A lens's coverage of the image, with each dot's residual in its place; the residuals together; and each view's error.</summary>
internal static class LensPlot
{
    // More marks than this hide each other, and make the file huge.
    private const int MostDots = 4000;

    // The length on the page of a residual of the RMS error, at most.
    private const double UsualLength = 9;

    private static readonly Pen Used = new(Palette.Blue, 0.9), LeftOut = new(Palette.Vermilion, 1.2), Hull = new(Palette.SkyBlue, 9, 0.2);

    /// <exception cref="ArgumentException">The lens came from a file, and so has no views.</exception>
    public static SvgCanvas Draw(LensCalibration lens)
    {
        if (lens is not { Views.Length: > 0, Width: int width, Height: int height, RmsError: double rms })
        {
            throw new ArgumentException("A lens from a file has no views to draw. Pipe it in from Measure-EllipseLens.");
        }

        LensDot[] all = [.. lens.Views.Where(view => view.IsUsed).SelectMany(view => view.GetDots()).Where(dot => double.IsFinite(dot.Distance))];
        LensDot[] dots = [.. all.Where((dot, i) => !dot.IsUsed || i * 0.6180339887 % 1 * all.Length < MostDots)];
        rms = Math.Max(rms, 1e-9);

        string title = Invariant($"{lens.Model} lens: an RMS error of {rms:G3} px over {lens.DotCount} dots in {lens.ViewCount} views");
        SvgCanvas canvas = new(940, 560, title);
        canvas.Heading(62, title);
        Chart frame = Chart.OfPixels(new Box(62, 84, 560, 420), new PixelRegion(0, 0, width, height));
        double factor = RoundDown(UsualLength / (rms * frame.Zoom));
        Legend.Draw(canvas, 62, 44,
        [
            (Used, Invariant($"Residual × {factor:0.##}")),
            .. lens.Covered is null ? [] : new[] { (Hull, "Covered by dots") },
            .. Array.TrueForAll(all, dot => dot.IsUsed) && Array.TrueForAll(lens.Views, view => view.IsUsed) ? [] : new[] { (LeftOut, "Left out") },
        ]);
        DrawField(canvas, frame, lens, dots, factor);
        DrawScatter(canvas, new Box(716, 84, 200, 200), dots, rms);
        DrawViews(canvas, new Box(716, 364, 200, 140), lens.Views, rms);
        return canvas;
    }

    private static double RoundDown(double value) => Math.Pow(10, Math.Floor(Math.Log10(value))) is var decade
        ? decade * (value / decade) switch { >= 5 => 5, >= 2 => 2, _ => 1 }
        : value;

    private static void DrawField(SvgCanvas canvas, Chart chart, LensCalibration lens, LensDot[] dots, double factor)
    {
        canvas.Clip(chart.Box, () =>
        {
            canvas.Fill([chart.ToPage(lens.Covered?.Corners ?? [])], Hull.Color, Hull.Opacity);
            foreach (LensDot dot in dots.OrderBy(dot => !dot.IsUsed))
            {
                (double x, double y) = chart.ToPage(dot.CenterX, dot.CenterY);
                canvas.Stroke([(x, y), chart.ToPage(dot.CenterX + factor * dot.ResidualX, dot.CenterY + factor * dot.ResidualY)], dot.IsUsed ? Used : LeftOut);
                canvas.Dot(x, y, dot.IsUsed ? 1.2 : 2.8, dot.IsUsed ? Palette.Ink : LeftOut.Color);
            }
        });
        chart.DrawAxes(canvas, lens.Coverage is double share ? Invariant($"The dots cover {100 * share:F0}% of the image") : "The dots in the image");
    }

    private static void DrawScatter(SvgCanvas canvas, Box box, LensDot[] dots, double rms)
    {
        double reach = 1.08 * Math.Max(rms, dots.Where(dot => dot.IsUsed).Max(dot => Math.Max(Math.Abs(dot.ResidualX), Math.Abs(dot.ResidualY))));
        Chart chart = new(box, new Axis(-reach, reach, "Residual x (px)"), new Axis(reach, -reach, "Residual y (px)"));
        foreach (LensDot dot in dots.Where(dot => dot.IsUsed))
        {
            (double x, double y) = chart.ToPage(dot.ResidualX, dot.ResidualY);
            canvas.Dot(x, y, dots.Length > 1000 ? 0.8 : 1.3, Used.Color);
        }

        canvas.Stroke(chart.ToPage(new Ellipse(0, 0, rms, rms, 0)), new Pen(Palette.Ink, 1, Dash: 3));
        chart.DrawAxes(canvas, "Residuals, and the RMS error");
    }

    /// <summary>A view that was left out may run off the top, so that it does not flatten the rest.</summary>
    private static void DrawViews(SvgCanvas canvas, Box box, LensView[] views, double rms)
    {
        double top = 1.15 * Math.Max(rms, views.Where(view => view.IsUsed).Max(view => view.RmsError));
        Chart chart = new(box, new Axis(-0.7, views.Length - 0.3, "View") { IsWhole = true }, new Axis(0, top, "RMS error (px)"));
        chart.DrawGrid(canvas);
        for (int i = 0; i < views.Length; i++)
        {
            double height = double.MinNumber(views[i].RmsError, top);
            canvas.Fill([chart.ToPage([(i - 0.38, 0), (i + 0.38, 0), (i + 0.38, height), (i - 0.38, height)])], views[i].IsUsed ? Used.Color : LeftOut.Color);
        }

        canvas.Stroke([chart.ToPage(chart.X.From, rms), chart.ToPage(chart.X.To, rms)], new Pen(Palette.Ink, 1, Dash: 3));
        chart.DrawAxes(canvas, "Each view");
    }
}
