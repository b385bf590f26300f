using EllipseFit.Geometry;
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
        IsTurned = image.Notes.IsTurned;
    }

    public string? Source { get; }

    public int Frame { get; }

    public int? Channel { get; }

    public int? Slice { get; }

    public int? TimePoint { get; }

    public int ImageWidth { get; }

    public int ImageHeight { get; }

    /// <summary>The frame was set upright when it was read.</summary>
    public bool IsTurned { get; }

    public SceneTruth? Truth { get; }

    /// <summary>The whole frame, or null once only the view is kept.</summary>
    public EllipseImage? Image { get; private init; }

    /// <summary>The region that the model and residual images cover.</summary>
    public PixelRegion View { get; private init; }

    private double[]? KeptPixels { get; init; }

    public double[] CopyView() => Image?.CopyPixels(View) ?? (double[])KeptPixels!.Clone();

    /// <summary>Lets go of the frame, and keeps the pixels of the window.</summary>
    public FitOrigin Keep(PixelRegion window)
    {
        PixelRegion view = View.Count <= SmallView ? View : window.Intersect(View);
        return Image is null ? this : this with { Image = null, View = view, KeptPixels = Image.CopyPixels(view) };
    }
}
