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
}
