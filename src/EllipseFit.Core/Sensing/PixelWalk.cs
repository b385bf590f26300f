using EllipseFit.Geometry;

namespace EllipseFit.Sensing;

/// <summary>Which pixels of a frame make up another: a region of it, or all of it turned or mirrored.</summary>
/// <param name="First">The index of the pixel that comes first.</param>
/// <param name="Across">The step in that index along a new row.</param>
/// <param name="Down">The step from one new row to the next.</param>
internal readonly record struct PixelWalk(int First, int Width, int Height, int Across, int Down)
{
    public int Count => Width * Height;

    /// <param name="stride">The frame's width.</param>
    public static PixelWalk Over(PixelRegion region, int stride) =>
        region.IsEmpty ? default : new(region.Y * stride + region.X, region.Width, region.Height, 1, stride);

    public void Copy<T>(Span<T> source, Span<T> target)
    {
        for (int y = 0; y < Height; y++)
        {
            Span<T> row = target.Slice(y * Width, Width);
            if (Across == 1)
            {
                source.Slice(First + y * Down, Width).CopyTo(row);
                continue;
            }

            for (int x = 0, at = First + y * Down; x < row.Length; x++, at += Across)
            {
                row[x] = source[at];
            }
        }
    }
}
