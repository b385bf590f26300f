using EllipseFit.Baselines;

namespace EllipseFit.Imaging.Plots;

/// <summary>What each line stands for. A wide, pale pen stands for a band.</summary>
internal static class Legend
{
    public const double LineHeight = 18;

    // A viewer without Helvetica's like often takes DejaVu Sans, which is this much wider.
    private const double WiderFont = 1.12;

    public static (Pen Pen, string Text) Of(Estimator estimator) => (new Pen(Palette.Of(estimator), 3), Palette.NameOf(estimator));

    /// <summary>In a row, which wraps at the page's edge.</summary>
    public static void Draw(SvgCanvas canvas, double left, double y, IEnumerable<(Pen Pen, string Text)> entries)
    {
        double x = left;
        foreach ((Pen pen, string text) in entries)
        {
            double width = 26 + WiderFont * SvgCanvas.WidthOf(text);
            (x, y) = x > left && x + width > canvas.Width ? (left, y + LineHeight) : (x, y);
            canvas.Stroke([(x, y), (x + 20, y)], pen);
            canvas.Text(x + 26, y, text);
            x += width + 20;
        }
    }
}
