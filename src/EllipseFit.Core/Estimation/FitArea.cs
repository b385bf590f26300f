using EllipseFit.Geometry;
using EllipseFit.Sensing;

namespace EllipseFit.Estimation;

internal static class FitArea
{
    /// <summary>The pixels of an image that the options select. Throws an <see cref="ArgumentException"/> if there are none.</summary>
    public static PixelRegion RegionIn(this FitOptions options, EllipseImage image)
    {
        PixelRegion wanted = options.Region ?? image.Bounds;
        return wanted.Intersect(image.Bounds) is { IsEmpty: false } area ? area : throw new ArgumentException(
            $"The region {wanted.X},{wanted.Y},{wanted.Width},{wanted.Height} holds no pixel of the {image.Width}×{image.Height} image.");
    }

    /// <summary>Returns a start, or throws an <see cref="ArgumentException"/> if no part of it is in the area.</summary>
    public static Outline Admit(this PixelRegion area, Outline initial) =>
        initial.Bounds(1).Intersect(area).IsEmpty ? throw new ArgumentException("The initial ellipse lies outside the image or the region.") : initial;
}
