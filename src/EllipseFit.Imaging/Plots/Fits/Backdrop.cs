using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Plots;

/// <summary>The pixels under a drawing, and what to call them.</summary>
internal sealed record Backdrop(double[] Pixels, PixelRegion Region, string Title, Ellipse? Truth)
{
    private const int LongestSide = 4096;

    public ColorScale Scale { get; init; } = ColorScale.Grey(Pixels);

    public static Backdrop Of(EllipseImage image) =>
        new(image.Values.AsDoubles(), image.Bounds, TitleOf(image.Source, image.Frame, image.Channel, image.Truth), image.Truth?.ToEllipse());

    /// <summary>What a fit sees of an image, such as its alpha. A data bar stays, for its scale.</summary>
    public static Backdrop AsFitted(EllipseImage image)
    {
        if (image.Fitted is not FittedValues fitted)
        {
            return Of(image);
        }

        double[] shown = [.. fitted.Values.AsDoubles().Select((value, i) => double.IsNaN(value) && double.IsFinite(image.Storage.Highest) ? image.Values[i] : value)];
        return Of(image.ToFit()) with { Pixels = shown };
    }

    /// <summary>The pixels that a fit keeps.</summary>
    public static Backdrop Of(FitResult fit) =>
        new(fit.Origin.CopyView(), fit.Origin.View, TitleOf(fit.Source, fit.Frame, fit.Channel, fit.Origin.Truth), fit.Origin.Truth?.ToEllipse());

    public Backdrop Crop(PixelRegion wanted)
    {
        PixelRegion part = wanted.Intersect(Region);
        PixelRegion within = part with { X = part.X - Region.X, Y = part.Y - Region.Y };
        return part.IsEmpty || part == Region ? this : new(new EllipseImage(Region.Width, Region.Height, Pixels).CopyPixels(within), part, Title, Truth);
    }

    /// <summary>With up to twice the page's resolution, for zooming in.</summary>
    public void Draw(ICanvas canvas, Chart chart, CancellationToken cancellation) => canvas.Draw(
        Bitmap.Of(Pixels, Region.Width, Scale, (int)Math.Clamp(2 * Math.Max(chart.Box.Width, chart.Box.Height), 1, LongestSide), cancellation), chart.Box);

    /// <summary>A saved row's path may be another operating system's.</summary>
    public static string TitleOf(string? source, int frame, int? channel, SceneTruth? truth) =>
        (Path.GetFileName(source is [_, ':', '\\', ..] or ['\\', '\\', ..] ? source.Replace('\\', '/') : source) ?? (truth is null ? "Image" : "Simulated image")) + (frame > 0 ? $", frame {frame}" : "") + (channel is null ? "" : $", channel {channel}");
}
