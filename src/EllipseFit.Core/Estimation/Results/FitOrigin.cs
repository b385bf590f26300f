using EllipseFit.Geometry;
using EllipseFit.Metrology;
using EllipseFit.Sensing;

namespace EllipseFit.Estimation;

/// <summary>The frame that a fit came from, and the pixels that the fit keeps of it.</summary>
internal sealed record FitOrigin
{
    // A view this small is kept whole, so that a picture of the fit shows all of a small file.
    private const int SmallView = 64 * 64;

    public FitOrigin(EllipseImage image, PixelRegion view)
    {
        (Source, Frame, Channel, Slice, TimePoint) = (image.Source, image.Frame, image.Channel, image.Slice, image.TimePoint);
        (ImageWidth, ImageHeight, Truth, Image, View) = (image.Width, image.Height, image.Truth, image, view);
        (IsTurned, Area) = (image.Notes.IsTurned, view);
    }

    /// <summary>For a fit of points, which has no image.</summary>
    public FitOrigin(EdgeForm points, string? source, int frame, int? channel) => (Points, Source, Frame, Channel, KeptPixels) = (points, source, frame, channel, new([]));

    public string? Source { get; }

    public int Frame { get; }

    public int? Channel { get; }

    public int? Slice { get; init; }

    public int? TimePoint { get; init; }

    public int ImageWidth { get; }

    public int ImageHeight { get; }

    /// <summary>The frame was set upright when it was read.</summary>
    public bool IsTurned { get; }

    public SceneTruth? Truth { get; }

    /// <summary>The whole frame, or null once only the view is kept.</summary>
    public EllipseImage? Image { get; private init; }

    /// <summary>The region that the model and residual images cover.</summary>
    public PixelRegion View { get; private init; }

    /// <summary>The pixels that the fit was allowed.</summary>
    public PixelRegion Area { get; init; }

    /// <summary>For their masks.</summary>
    public FitOptions? Options { get; init; }

    /// <summary>Null for a fit of an image.</summary>
    public EdgeForm? Points { get; }

    /// <summary>False for points whose lengths were never pixels.</summary>
    public bool HasPixels { get; init; } = true;

    /// <summary>All that is kept of the frame, row by row.</summary>
    public (PixelBuffer Values, PixelRegion Region) Pixels => Image is null ? (KeptPixels, Kept) : (Image.Values, Image.Bounds);

    private PixelBuffer KeptPixels { get; init; }

    private PixelRegion Kept { get; init; }

    public double[] CopyView() => Image?.CopyPixels(View)
        ?? (View.IsEmpty ? [] : new EllipseImage(KeptPixels, Kept.Width, Kept.Height).CopyPixels(View with { X = View.X - Kept.X, Y = View.Y - Kept.Y }));

    /// <summary>Lets go of the frame, and keeps the pixels of the window and those in which the edge's form is measured.</summary>
    public FitOrigin Keep(PixelRegion window, PixelRegion edge)
    {
        PixelRegion view = View.Count <= SmallView ? View : window.Intersect(View), kept = view.Union(edge.Intersect(Area));
        return Image is null ? this : this with { Image = null, View = view, Kept = kept, KeptPixels = Image.Crop(kept) };
    }
}
