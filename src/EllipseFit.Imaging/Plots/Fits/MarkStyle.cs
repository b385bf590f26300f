using EllipseFit.Baselines;
using EllipseFit.Geometry;
using EllipseFit.Uncertainty;

namespace EllipseFit.Imaging.Plots;

/// <summary>How fits, bands and the truth look, the same in every picture.</summary>
internal static class MarkStyle
{
    private const double BandOpacity = 0.55;

    public static Pen Truth { get; } = new(Palette.Black, 1.3, Dash: 1.6);

    /// <summary>An unusable fit differs by more than its colour.</summary>
    public static Pen PenOf(bool isUsable, double width) =>
        isUsable ? new(Palette.Of(Estimator.MaximumLikelihood), width) : new(Palette.Vermilion, width, Dash: 3);

    /// <summary>The legend's entries for whichever of bands and the truth are drawn.</summary>
    public static IEnumerable<(Pen Pen, string Text)> Keys(IEnumerable<ConfidenceRegion?> regions, bool hasTruth)
    {
        string[] kinds = [.. regions.OfType<ConfidenceRegion>().Select(Describe).Distinct()];
        if (kinds.Length > 0)
        {
            yield return (new Pen(Palette.SkyBlue, 9, BandOpacity), kinds is [string only] ? only : "Confidence regions");
        }

        if (hasTruth)
        {
            yield return (Truth, "Truth");
        }
    }

    public static void DrawBand(ICanvas canvas, Chart chart, ConfidenceRegion? region)
    {
        if (region?.Trace() is { Outer.Length: > 0 } shape)
        {
            canvas.Fill([Thin(chart.ToPage(shape.Outer), 1.5), Thin(chart.ToPage(shape.Inner), 1.5)], Palette.SkyBlue, BandOpacity);
        }
    }

    public static void DrawOutline(ICanvas canvas, Chart chart, Ellipse ellipse, Pen pen)
    {
        if (ellipse.IsValid)
        {
            canvas.Stroke(chart.ToPage(ellipse), pen);
        }
    }

    /// <summary>Black dots on a thin white line, which show on any grey.</summary>
    public static void DrawTruth(ICanvas canvas, Chart chart, Ellipse truth, double width = 1)
    {
        DrawOutline(canvas, chart, truth, new Pen(Palette.White, 0.8 * Truth.Width * width, 0.9));
        DrawOutline(canvas, chart, truth, Truth with { Width = Truth.Width * width });
    }

    private static string Describe(ConfidenceRegion region) =>
        FormattableString.Invariant($"{100 * region.ConfidenceLevel:0.####}% confidence region")
        + (region.Method == RegionMethod.Geometric ? "" : $" ({region.Method.ToString().ToLowerInvariant()})");

    /// <summary>Drops the corners that nobody could see, which would make a picture of thousands of bands huge.</summary>
    public static (double X, double Y)[] Thin((double X, double Y)[] ring, double leastStep)
    {
        List<(double X, double Y)> kept = [];
        foreach ((double x, double y) in ring)
        {
            if (kept.Count == 0 || double.Hypot(x - kept[^1].X, y - kept[^1].Y) > leastStep)
            {
                kept.Add((x, y));
            }
        }

        return [.. kept];
    }
}
