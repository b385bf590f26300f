using EllipseFit.Imaging.Reading;
using EllipseFit.Imaging.Reading.Png;
using EllipseFit.Sensing;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.PixelFormats;

namespace EllipseFit.Imaging.Writing;

internal static class PngWriter
{
    // The signature and IHDR, which must come first.
    private const int HeadLength = 33;

    /// <summary>Writes the grey values unchanged, in 8 bits if they fit and otherwise in 16.</summary>
    /// <exception cref="ArgumentException">A PNG cannot hold one of the values.</exception>
    public static void Write(string path, bool overwrite, EllipseImage image, CancellationToken cancellation = default)
    {
        double[] pixels = image.Values.AsDoubles();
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
        };
        using Image picture = isWide
            ? Image.LoadPixelData(ImageSharpDecoder.Restricted, Array.ConvertAll(pixels, value => new L16((ushort)value)), image.Width, image.Height)
            : Image.LoadPixelData(ImageSharpDecoder.Restricted, Array.ConvertAll(pixels, value => new L8((byte)value)), image.Width, image.Height);

        // The encoder cannot be stopped, so a caller may walk away from it: nothing touches the disk until it is done.
        using MemoryStream encoded = new();
        picture.Save(encoded, encoder);
        cancellation.ThrowIfCancellationRequested();
        ToneCurve? curve = image.Camera?.Curve ?? image.Storage.DeclaredCurve ?? (image.Storage.MayBeCurved ? null : ToneCurve.Linear);
        AtomicFile.Write(path, overwrite, stream =>
        {
            stream.Write(encoded.GetBuffer(), 0, HeadLength);
            Declare(stream, curve);
            stream.Write(encoded.GetBuffer(), HeadLength, (int)encoded.Length - HeadLength);
        });
    }

    /// <summary>Writes a colour picture from its red, green and blue bytes, row by row.</summary>
    public static void WriteRgb(Stream stream, int width, int height, ReadOnlySpan<byte> rgb)
    {
        using Image picture = Image.LoadPixelData<Rgb24>(ImageSharpDecoder.Restricted, rgb, width, height);
        picture.Save(stream, new PngEncoder { ColorType = PngColorType.Rgb, BitDepth = PngBitDepth.Bit8 });
    }

    private static void Declare(Stream stream, ToneCurve? curve)
    {
        if (curve is null)
        {
            return;
        }

        // PNG asks for a gAMA of 1/2.2 beside sRGB, for programs that know only the first.
        WriteChunk(stream, [.. "gAMA"u8, .. BigEndian((uint)Math.Round(1e5 / (curve.IsSrgb ? 2.2 : curve.Exponent)))]);
        if (curve.IsSrgb)
        {
            WriteChunk(stream, [.. "sRGB"u8, 0]);
        }
    }

    private static void WriteChunk(Stream stream, byte[] nameAndData) =>
        stream.Write([.. BigEndian((uint)nameAndData.Length - 4), .. nameAndData, .. BigEndian(PngChunks.Crc(nameAndData))]);

    private static byte[] BigEndian(uint value) => [(byte)(value >> 24), (byte)(value >> 16), (byte)(value >> 8), (byte)value];
}
