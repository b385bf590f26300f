using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading.Facts;

/// <summary>EXIF's eight ways to store a picture: 1 is upright, 2 to 4 are mirrored, and 5 to 8 are transposed first.</summary>
internal static class Orientation
{
    private const int Tag = 274;

    /// <param name="exif">A TIFF header and what follows it. A damaged one says nothing.</param>
    public static long InExif(ReadOnlySpan<byte> exif)
    {
        exif = exif.StartsWith("Exif\0\0"u8) ? exif[6..] : exif;
        bool isBigEndian = exif.StartsWith("MM"u8);
        long directory = Number(exif, 4, 4);
        for (long entry = 0, count = Number(exif, directory, 2); entry < count; entry++)
        {
            long at = directory + 2 + 12 * entry;
            if (Number(exif, at, 2) == Tag)
            {
                return Number(exif, at + 8, Number(exif, at + 2, 2) == 4 ? 4 : 2);
            }
        }

        return 0;

        long Number(ReadOnlySpan<byte> bytes, long at, int size) =>
            at + size <= bytes.Length ? (long)SampleType.ReadUnsigned(bytes.Slice((int)at, size), isBigEndian) : 0;
    }

    public static EllipseImage WithOrientation(this EllipseImage image, long orientation) =>
        orientation is >= 2 and <= 8 ? image with { Notes = image.Notes with { Orientation = (int)orientation } } : image;

    public static EllipseImage WarnIfTurned(EllipseImage image) => image.Notes.Orientation == 0 ? image : image.WithWarning(
        $"'{image.Source}' says that it should be shown {Describe(image.Notes.Orientation)}. Coordinates are those of the stored pixels; give -Upright to turn it first.");

    public static EllipseImage SetUpright(EllipseImage image)
    {
        int orientation = image.Notes.Orientation;
        if (orientation == 0)
        {
            return image;
        }

        bool isTransposed = orientation >= 5;
        (bool flipsX, bool flipsY) = (orientation is 2 or 3 or 7 or 8, orientation is 3 or 4 or 6 or 7);
        int first = (flipsY ? image.Height - 1 : 0) * image.Width + (flipsX ? image.Width - 1 : 0);
        (int column, int row) = (flipsX ? -1 : 1, flipsY ? -image.Width : image.Width);
        return image.Rearrange(isTransposed ? new(first, image.Height, image.Width, row, column) : new(first, image.Width, image.Height, column, row)) with
        {
            Calibration = isTransposed && image.Calibration is { } scale ? scale with { PixelWidth = scale.PixelHeight, PixelHeight = scale.PixelWidth } : image.Calibration,
            Notes = image.Notes with { Orientation = 0, IsTurned = true },
        };
    }

    private static string Describe(int orientation) => orientation switch
    {
        3 => "upside down",
        6 => "turned 90° clockwise",
        8 => "turned 90° anticlockwise",
        _ => "mirrored",
    };
}
