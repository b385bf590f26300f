using EllipseFit.Geometry;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Imaging.Plots;

/// <summary>All of an image's fits drawn on it, with their labels.</summary>
internal sealed class OverlayPlot
{
    private const double LeastSide = 640;
    private const double GreatestSide = 4096;

    // Page units between neighbours that leave room for a label of four digits.
    private const double LabelRoom = 34;

    private readonly Backdrop backdrop;
    private readonly IReadOnlyList<Mark> marks;
    private readonly double zoom;

    // From a fit to its nearest neighbour, in pixels.
    private readonly double spacing;

    public OverlayPlot(Backdrop backdrop, IReadOnlyList<Mark> marks)
    {
        (this.backdrop, this.marks) = (backdrop, marks);

        // The page grows with the crowd, so that each label can be read.
        double side = Math.Max(backdrop.Region.Width, backdrop.Region.Height);
        spacing = TypicalSpacing([.. marks.Where(mark => mark.Reference.ParentId is null).Select(mark => mark.Ellipse).Where(ellipse => ellipse.IsValid)]);
        zoom = Math.Clamp(Math.Max(Math.Min(side, 1000), side * LabelRoom / spacing), LeastSide, GreatestSide) / side;
    }

    public SvgCanvas ToSvg(CancellationToken cancellation)
    {
        Chart chart = Chart.OfPixels(new Box(64, 78, zoom * backdrop.Region.Width, zoom * backdrop.Region.Height), backdrop.Region);
        SvgCanvas canvas = new(Math.Max(LeastSide, chart.Box.Right) + 24, chart.Box.Bottom + 44, backdrop.Title);
        canvas.Heading(chart.Box.Left, backdrop.Title);
        if (marks.Count > 1 && marks.Any(mark => mark.Reference.GridRow is not null))
        {
            canvas.Text(chart.Box.Left, 44 + Legend.LineHeight, "Labels: row,column", color: Palette.Muted);
        }

        canvas.Clip(chart.Box, () => Draw(canvas, chart, cancellation));
        chart.DrawAxes(canvas);

        (int usable, int crossed) = (marks.Count(mark => mark.IsUsable), marks.Count(mark => mark.IsCrossed));
        (Pen, string)[] rough = usable + crossed < marks.Count ? [(MarkStyle.PenOf(false, 2), $"{marks.Count - usable - crossed} with only a size")] : [];
        Legend.Draw(canvas, chart.Box.Left, 44, [
            (MarkStyle.PenOf(true, 2), $"{usable} usable"),
            .. rough,
            (MarkStyle.PenOf(false, 2), $"{crossed} not usable (crossed)"),
            .. MarkStyle.Keys(marks.Select(mark => mark.Region), backdrop.Truth is not null)]);
        return canvas;
    }

    /// <summary>The image and its marks alone, enlarged by a whole number.</summary>
    public RasterCanvas ToPng(CancellationToken cancellation)
    {
        double whole = Math.Min(Math.Ceiling(zoom), GreatestSide / Math.Max(backdrop.Region.Width, backdrop.Region.Height));
        whole = whole >= 1 ? Math.Floor(whole) : whole;
        Chart chart = Chart.OfPixels(new Box(0, 0, whole * backdrop.Region.Width, whole * backdrop.Region.Height), backdrop.Region);
        RasterCanvas canvas = new((int)Math.Round(chart.Box.Width), (int)Math.Round(chart.Box.Height));
        Draw(canvas, chart, cancellation);
        return canvas;
    }

    /// <summary>The median over a sample; infinite for a lone ellipse.</summary>
    private static double TypicalSpacing(Ellipse[] ellipses) => ellipses.Length < 2 ? double.PositiveInfinity : Math.Max(1, ellipses
        .Where((_, i) => i % (ellipses.Length / 100 + 1) == 0)
        .Select(one => ellipses.Select(other => double.Hypot(one.CenterX - other.CenterX, one.CenterY - other.CenterY)).Order().ElementAt(1))
        .Median());

    private void Draw(ICanvas canvas, Chart chart, CancellationToken cancellation)
    {
        backdrop.Draw(canvas, chart, cancellation);
        double weight = Math.Max(1, Math.Max(chart.Box.Width, chart.Box.Height) / 900);
        double fontSize = Math.Clamp(spacing * chart.Zoom / 3.2, 6, 13 * weight);
        Mark[] drawn = [.. marks.Where(mark => mark.Ellipse.IsValid)];
        foreach (Mark mark in drawn)
        {
            cancellation.ThrowIfCancellationRequested();
            Ellipse page = chart.ToPage(mark.Ellipse);
            double width = Math.Clamp(page.SemiMinorAxis / 7, 1, 1.8 * weight);
            MarkStyle.DrawBand(canvas, chart, mark.Region);
            canvas.Stroke(page, MarkStyle.PenOf(mark.IsUsable, width));
            if (mark.IsCrossed)
            {
                (double x, double y, double arm) = (page.CenterX, page.CenterY, Math.Clamp(page.SemiMinorAxis / 2, 3, 8 * weight));
                canvas.Stroke([(x - arm, y - arm), (x + arm, y + arm), (x, y), (x - arm, y + arm), (x + arm, y - arm)], new Pen(Palette.Vermilion, width));
            }
        }

        MarkStyle.DrawTruth(canvas, chart, backdrop.Truth ?? default);
        double widest = drawn.Select(mark => SvgCanvas.WidthOf(mark.Label, fontSize)).DefaultIfEmpty().Max();
        HashSet<int?> parents = [.. marks.Select(mark => mark.Reference.ParentId)];
        foreach (Mark mark in marks.Count > 1 ? drawn : [])
        {
            cancellation.ThrowIfCancellationRequested();
            DrawLabel(canvas, chart, mark, fontSize, widest, parents.Contains(mark.Reference.Id));
        }
    }

    /// <summary>In the ellipse where there is room, or else just above it; never off the page.</summary>
    /// <param name="widest">Of all the labels, so that ellipses of one size have theirs in the same place.</param>
    /// <param name="isParent">Its middle belongs to what lies in it, so its label goes on its outline.</param>
    private void DrawLabel(ICanvas canvas, Chart chart, Mark mark, double size, double widest, bool isParent)
    {
        Outline page = Outline.From(chart.ToPage(mark.Ellipse));
        double halfWidth = SvgCanvas.WidthOf(mark.Label, size) / 2 + 1;
        bool hasRoom = page.HalfWidth > widest / 2 + 1 && page.SemiMinorAxis > 0.7 * size;

        // Among dots that nearly touch, a label above one would be read as its neighbour's.
        bool isPacked = spacing * chart.Zoom < 2 * page.HalfHeight + 1.3 * size;
        double offset = isParent ? page.Determinant / page.HalfWidth : !mark.IsCrossed && (hasRoom || isPacked) ? 0 : Math.Min(page.HalfHeight, 1.5 * size) + 0.65 * size;
        double y = page.Y - offset < chart.Box.Top + size / 2 ? page.Y + offset : page.Y - offset;
        canvas.Label(
            Math.Max(chart.Box.Left + halfWidth, Math.Min(page.X, chart.Box.Right - halfWidth)),
            Math.Max(chart.Box.Top + size / 2, Math.Min(y, chart.Box.Bottom - size / 2)),
            mark.Label,
            size,
            mark.IsUsable ? Palette.White : Palette.Orange);
    }
}
