using EllipseFit.Geometry;

namespace EllipseFit.Imaging.Plots;

/// <summary>A box on the page with two axes.</summary>
internal sealed record Chart(Box Box, Axis X, Axis Y)
{
    private static readonly Pen Frame = new(Palette.Ink, 0.8);

    /// <summary>Page units to one unit along x.</summary>
    public double Zoom => Box.Width / (X.To - X.From);

    /// <summary>The width that a whole number needs along x.</summary>
    private double TickRoom => 10 + 7 * Math.Ceiling(Math.Log10(Math.Max(10, X.To + 1)));

    /// <summary>Pixels get the same ticks along both axes.</summary>
    private IEnumerable<(double Value, string Text)> YTicks => Y.Ticks(Box.Height / (Y.IsWhole ? TickRoom : 22));

    /// <summary>Square pixels with y down, as large as the room allows, in its top left corner.</summary>
    public static Chart OfPixels(Box room, PixelRegion region)
    {
        double zoom = Math.Min(room.Width / region.Width, room.Height / region.Height);
        return new(
            room with { Width = Math.Max(1, zoom * region.Width), Height = Math.Max(1, zoom * region.Height) },
            new Axis(region.X - 0.5, region.Right - 0.5, "x (px)") { IsWhole = true },
            new Axis(region.Bottom - 0.5, region.Y - 0.5, "y (px)") { IsWhole = true });
    }

    public (double X, double Y) ToPage(double x, double y) => (Box.Left + X.Share(x) * Box.Width, Box.Bottom - Y.Share(y) * Box.Height);

    public (double X, double Y)[] ToPage(IEnumerable<(double X, double Y)> points) => [.. points.Select(point => ToPage(point.X, point.Y))];

    /// <summary>For a chart of pixels.</summary>
    public Ellipse ToPage(Ellipse ellipse)
    {
        (double x, double y) = ToPage(ellipse.CenterX, ellipse.CenterY);
        return new(x, y, ellipse.SemiMajorAxis * Zoom, ellipse.SemiMinorAxis * Zoom, ellipse.AngleDegrees);
    }

    public void DrawGrid(SvgCanvas canvas)
    {
        foreach ((double value, _) in YTicks)
        {
            canvas.Stroke([ToPage(X.From, value), ToPage(X.To, value)], new Pen(Palette.Faint, 0.6));
        }
    }

    /// <summary>The frame, the ticks and the labels. They need 40 units below the box and up to 60 to its left.</summary>
    public void DrawAxes(SvgCanvas canvas, string? title = null, bool labelY = true)
    {
        canvas.Stroke(Box.Corners, Frame, isClosed: true);
        foreach ((double value, string text) in X.Ticks(Box.Width / (X.IsWhole ? TickRoom : 46)))
        {
            double x = ToPage(value, Y.From).X;
            canvas.Stroke([(x, Box.Bottom), (x, Box.Bottom + 3)], Frame);
            canvas.Text(x, Box.Bottom + 12, text, 0.5, 11);
        }

        double widest = 0;
        foreach ((double value, string text) in YTicks)
        {
            double y = ToPage(X.From, value).Y;
            canvas.Stroke([(Box.Left - 3, y), (Box.Left, y)], Frame);
            canvas.Text(Box.Left - 6, y, text, 1, 11);
            widest = Math.Max(widest, SvgCanvas.WidthOf(text, 11));
        }

        canvas.Text(Box.CenterX, Box.Bottom + 29, X.Label, 0.5);
        if (labelY)
        {
            canvas.UprightText(Box.Left - widest - 19, Box.CenterY, Y.Label);
        }

        if (title is not null)
        {
            canvas.Text(Box.CenterX, Box.Top - 11, SvgCanvas.Shorten(title, Math.Max(140, Box.Width) + 40), 0.5);
        }
    }

    /// <summary>The key to the chart's colours, under its x axis.</summary>
    public void DrawColorBar(SvgCanvas canvas, ColorScale scale, string label, double width)
    {
        const int Steps = 128;
        Box bar = new(Box.CenterX - width / 2, Box.Bottom + 44, width, 8);
        Rgb[] colors = [.. Enumerable.Range(0, Steps).Select(i => scale.ColorOf(scale.Low + (i + 0.5) / Steps * (scale.High - scale.Low)))];
        canvas.Draw(new Bitmap(Steps, 1, colors), bar);
        new Chart(bar, new Axis(scale.Low, scale.High, label), new Axis(0, 1, "") { Marks = [] }).DrawAxes(canvas, labelY: false);
    }
}
