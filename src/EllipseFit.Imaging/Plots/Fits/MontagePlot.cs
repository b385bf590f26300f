using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Plots;

/// <summary>Images side by side, such as the five stages of the paper's chain.</summary>
internal static class MontagePlot
{
    public const int MaximumImages = 400;
    public const long MaximumPixels = EllipseImage.MaximumPixels;

    /// <param name="labels">For the first images; the others go by their file and frame.</param>
    public static SvgCanvas Draw(IReadOnlyList<EllipseImage> images, IReadOnlyList<string> labels, CancellationToken cancellation)
    {
        const double Gap = 46;
        const double Left = 58;
        int columns = Math.Min(images.Count, Math.Max(5, (int)Math.Ceiling(Math.Sqrt(images.Count))));
        double side = Math.Max(150, 480.0 / columns);
        double rowHeight = images.Max(image => Chart.OfPixels(new Box(0, 0, side, side), image.Bounds).Box.Height) + 122;
        SvgCanvas canvas = new(Left + columns * (side + Gap) - Gap + 18, ((images.Count - 1) / columns + 1) * rowHeight + 4, "Images");
        for (int i = 0; i < images.Count; i++)
        {
            (EllipseImage image, Backdrop backdrop) = (images[i], Backdrop.Of(images[i]));
            Chart chart = Chart.OfPixels(new Box(Left + i % columns * (side + Gap), 30 + i / columns * rowHeight, side, side), image.Bounds);
            string title = i < labels.Count ? labels[i] : image.Source is null ? $"Image {i}" : backdrop.Title;
            backdrop.Draw(canvas, chart, cancellation);
            chart.DrawAxes(canvas, title, labelY: i % columns == 0);
            chart.DrawColorBar(canvas, backdrop.Scale, "Grey value", Math.Max(100, chart.Box.Width));
        }

        return canvas;
    }
}
