using EllipseFit.Imaging.Reading;
using EllipseFit.Sensing;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.PixelFormats;

namespace EllipseFit.Imaging.Writing;

internal static class PngWriter
{
    private const float DisplayGamma = 1 / 2.2f;

    /// <summary>Writes the grey values unchanged, in 8 bits if they fit and otherwise in 16.</summary>
    /// <exception cref="ArgumentException">A PNG cannot hold one of the values.</exception>
    public static void Write(string path, bool overwrite, EllipseImage image, CancellationToken cancellation = default)
    {
        double[] pixels = image.Pixels;
        int misfit = Array.FindIndex(pixels, value => !double.IsInteger(value) || value is < 0 or > ushort.MaxValue);
        if (misfit >= 0)
        {
            (int y, int x) = Math.DivRem(misfit, image.Width);
            throw new ArgumentException(FormattableString.Invariant(
                $"A PNG holds whole numbers from 0 to 65535, but the pixel at ({x}, {y}) is {pixels[misfit]}. Write a TIFF instead."));
        }

        bool isWide = Array.Exists(pixels, value => value > byte.MaxValue);
        PngEncoder encoder = new()
        {
            ColorType = PngColorType.Grayscale,
            BitDepth = isWide ? PngBitDepth.Bit16 : PngBitDepth.Bit8,
            Gamma = image.Storage.IsNonLinear ? DisplayGamma : null,
        };
        using Image picture = isWide
            ? Image.LoadPixelData(ImageSharpDecoder.Restricted, Array.ConvertAll(pixels, value => new L16((ushort)value)), image.Width, image.Height)
            : Image.LoadPixelData(ImageSharpDecoder.Restricted, Array.ConvertAll(pixels, value => new L8((byte)value)), image.Width, image.Height);

        // The encoder cannot be stopped, so a caller may walk away from it: nothing touches the disk until it is done.
        using MemoryStream encoded = new();
        picture.Save(encoded, encoder);
        cancellation.ThrowIfCancellationRequested();
        AtomicFile.Write(path, overwrite, encoded.WriteTo);
    }

    /// <summary>Writes a colour picture from its red, green and blue bytes, row by row.</summary>
    public static void WriteRgb(Stream stream, int width, int height, ReadOnlySpan<byte> rgb)
    {
        using Image picture = Image.LoadPixelData<Rgb24>(ImageSharpDecoder.Restricted, rgb, width, height);
        picture.Save(stream, new PngEncoder { ColorType = PngColorType.Rgb, BitDepth = PngBitDepth.Bit8 });
    }
}
