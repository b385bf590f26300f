using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Uncertainty;

namespace EllipseFit.Imaging.Plots;

/// <summary>One fit: the pixels with its outline and band, beside the model and the residual.</summary>
internal static class FitPlot
{
    private const double Side = 250;
    private const double Left = 60;
    private const double Gap = 48;

    /// <summary>The pixels worth showing: all of a small image, and otherwise those near the ellipse.</summary>
    public static Backdrop BackdropOf(FitResult fit)
    {
        Backdrop kept = Backdrop.Of(fit);
        Outline outline = fit.Estimate.Outline;
        return outline.IsValid && kept.Region.Count > 64 * 64
            ? kept.Crop(outline.Bounds(6 + 4 * double.MaxNumber(fit.Estimate.Blur.Value, 0) + outline.Radius / 4).Intersect(fit.Estimate.Window))
            : kept;
    }

    public static SvgCanvas Draw(FitResult fit, ConfidenceRegion? region, CancellationToken cancellation)
    {
        Backdrop seen = BackdropOf(fit);
        double[] model = fit.Estimate.Model?.Render(seen.Region) ?? Array.ConvertAll(seen.Pixels, _ => double.NaN);
        double[] residual = [.. seen.Pixels.Zip(model, (value, expected) => value - expected)];
        Backdrop[] panels = [seen, seen with { Pixels = model }, seen with { Pixels = residual, Scale = ColorScale.Diverging(residual) }];
        string[] titles = ["Image and fit", "Model", "Residual"];

        Chart first = Chart.OfPixels(new Box(Left, 94, Side, Side), seen.Region);
        SvgCanvas canvas = new(Left + 3 * Side + 2 * Gap + 20, first.Box.Bottom + 122, seen.Title);
        canvas.Heading(Left, seen.Title);
        canvas.Text(Left, 42, Describe(fit));
        string verdict = (fit.IsUsable ? "Usable" : "Not usable") + (fit.Remarks.Length == 0 ? "" : $": {fit.Remarks}");
        canvas.Text(Left, 60, verdict, color: fit.IsUsable ? Palette.Muted : Palette.Vermilion);
        for (int i = 0; i < panels.Length; i++)
        {
            Chart chart = first with { Box = first.Box with { Left = Left + i * (Side + Gap) + (Side - first.Box.Width) / 2 } };
            panels[i].Draw(canvas, chart, cancellation);
            if (i == 0)
            {
                canvas.Clip(chart.Box, () =>
                {
                    MarkStyle.DrawBand(canvas, chart, region);
                    MarkStyle.DrawOutline(canvas, chart, fit.GetPixelEllipse(), MarkStyle.PenOf(fit.IsUsable, 1.6));
                    MarkStyle.DrawTruth(canvas, chart, seen.Truth ?? default, 0.8);
                });
            }

            chart.DrawAxes(canvas, titles[i], labelY: i == 0);
            chart.DrawColorBar(canvas, panels[i].Scale, i < 2 ? "Grey value" : "Image − model (grey values)", Side);
        }

        Legend.Draw(canvas, Left, canvas.Height - 16, [
            .. fit.Estimate.Outline.IsValid ? new[] { (MarkStyle.PenOf(fit.IsUsable, 2), "Fit") } : [],
            .. MarkStyle.Keys([region], seen.Truth is not null)]);
        return canvas;
    }

    private static string Describe(FitResult fit)
    {
        if (!fit.Estimate.Outline.IsValid)
        {
            return "No ellipse was found.";
        }

        string unit = Quantity.UnitName(fit.Unit);
        string angle = fit.Flags.HasFlag(FitFlags.NearlyCircular) ? "" : $"; angle {Quantity.WithError(fit.AngleDegrees, fit.AngleDegreesError)}°";
        return $"Centre ({Quantity.WithError(fit.CenterX, fit.CenterXError)}, {Quantity.WithError(fit.CenterY, fit.CenterYError)}) {unit}; "
            + $"semi-axes {Quantity.WithError(fit.SemiMajorAxis, fit.SemiMajorAxisError)} and {Quantity.WithError(fit.SemiMinorAxis, fit.SemiMinorAxisError)} {unit}{angle}";
    }
}
