using System.Buffers.Binary;
using System.Text;
using BitMiracle.LibTiff.Classic;
using EllipseFit.Imaging.Reading.Png;
using EllipseFit.Imaging.Reading.Tiff;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats;
using SixLabors.ImageSharp.PixelFormats;

namespace EllipseFit.Tests.Reading;

/// <summary>Small files of each format, written by the libraries or spelled out.</summary>
internal static class SampleFiles
{
    public const int Width = 37, Height = 21;

    /// <summary>A smooth ramp, different in each sample.</summary>
    public static byte Value(int x, int y, int sample) => (byte)(10 + 3 * x + 2 * y + 30 * sample);

    public static double[] Plane(int sample) => [.. Enumerable.Range(0, Width * Height).Select(i => (double)Value(i % Width, i / Width, sample))];

    public static byte[] Encode(IImageEncoder encoder) => Encode(encoder, (x, y) => new Rgba32(Value(x, y, 0), Value(x, y, 1), Value(x, y, 2)));

    public static byte[] Encode<TPixel>(IImageEncoder encoder, Func<int, int, TPixel> pixel)
        where TPixel : unmanaged, IPixel<TPixel>
    {
        using Image image = Image.LoadPixelData<TPixel>([.. Enumerable.Range(0, Width * Height).Select(i => pixel(i % Width, i / Width))], Width, Height);
        using MemoryStream stream = new();
        image.Save(stream, encoder);
        return stream.ToArray();
    }

    /// <summary>Two RGB pages, in strips of 8 rows.</summary>
    public static byte[] WithLibTiff(Compression compression, Predictor predictor = Predictor.NONE)
    {
        MemoryStream stream = new();
        using (Tiff tiff = Tiff.ClientOpen("sample", "w", stream, new TiffStream()))
        {
            for (int page = 0; page < 2; page++)
            {
                tiff.SetField(TiffTag.IMAGEWIDTH, Width);
                tiff.SetField(TiffTag.IMAGELENGTH, Height);
                tiff.SetField(TiffTag.BITSPERSAMPLE, 8);
                tiff.SetField(TiffTag.SAMPLESPERPIXEL, 3);
                tiff.SetField(TiffTag.ROWSPERSTRIP, compression == Compression.JPEG ? 16 : 8);
                tiff.SetField(TiffTag.PLANARCONFIG, PlanarConfig.CONTIG);
                tiff.SetField(TiffTag.COMPRESSION, compression);
                tiff.SetField(TiffTag.PHOTOMETRIC, compression == Compression.JPEG ? Photometric.YCBCR : Photometric.RGB);
                if (compression == Compression.JPEG || predictor != Predictor.NONE)
                {
                    tiff.SetField(predictor == Predictor.NONE ? TiffTag.JPEGCOLORMODE : TiffTag.PREDICTOR, predictor == Predictor.NONE ? JpegColorMode.RGB : predictor);
                }

                for (int y = 0; y < Height; y++)
                {
                    tiff.WriteScanline([.. Enumerable.Range(0, 3 * Width).Select(i => Value(i / 3, y, i % 3))], y);
                }

                tiff.WriteDirectory();
            }
        }

        return stream.ToArray();
    }

    /// <summary>A grey 8-bit PNG of the given rows, each with its filter byte, and further chunks before them.</summary>
    public static byte[] Png(int width, int height, byte[] rows, int interlace = 0, params (string Name, byte[] Data)[] chunks) =>
    [
        0x89, .. "PNG\r\n\u001a\n"u8,
        .. Chunk("IHDR", [.. BigEndian(width), .. BigEndian(height), 8, 0, 0, 0, (byte)interlace]),
        .. chunks.SelectMany(chunk => Chunk(chunk.Name, chunk.Data)),
        .. Chunk("IDAT", TiffBuilder.Deflate(rows)),
        .. Chunk("IEND", []),
    ];

    /// <summary>A profile with a grey tone curve of the given exponent.</summary>
    public static byte[] Icc(double exponent) =>
        [.. new byte[128], .. BigEndian(1), .. "kTRC"u8, .. BigEndian(144), .. BigEndian(14), .. "curv\0\0\0\0"u8, .. BigEndian(1), (byte)exponent, (byte)(exponent % 1 * 256)];

    /// <summary>One header and data unit, from cards written as KEY=value.</summary>
    public static byte[] Fits(string cards, params byte[] data)
    {
        string header = string.Concat(cards.Split(' ').Select(card => card.Split('=')).Select(parts => $"{parts[0],-8}= {parts[1],20} / note".PadRight(80))) + "END";
        return [.. Encoding.ASCII.GetBytes(header.PadRight((header.Length + 2879) / 2880 * 2880)), .. data, .. new byte[(2880 - data.Length % 2880) % 2880]];
    }

    /// <summary>A bitmap with a grey palette and 8-bit run-length codes.</summary>
    public static byte[] RunLengthBmp(int width, int height, params byte[] codes) =>
    [
        .. "BM"u8,
        .. new[] { 1078 + codes.Length, 0, 1078, 40, width, height, 0x80001, 1, codes.Length, 0, 0, 256, 0 }.SelectMany(field => Enumerable.Reverse(BigEndian(field))),
        .. Enumerable.Range(0, 1024).Select(i => (byte)(i / 4)),
        .. codes,
    ];

    /// <summary>One strip of 3×2 bytes, with the horizontal predictor.</summary>
    public static byte[] ZstandardTiff(params byte[] differences)
    {
        using ZstdSharp.Compressor compressor = new();
        return new TiffBuilder().Add(3, 2, [compressor.Wrap(differences).ToArray()], (TiffField.Compression, 50000), (TiffField.Predictor, 2)).ToArray();
    }

    /// <summary>The smallest EXIF block that gives an orientation.</summary>
    public static byte[] Exif(int orientation) => [.. "MM\0*"u8, .. BigEndian(8), 0, 1, 1, 18, 0, 3, .. BigEndian(1), 0, (byte)orientation, 0, 0];

    public static byte[] LittleEndian(long value, int size = 4) => [.. Enumerable.Range(0, size).Select(i => (byte)(value >> (8 * i)))];

    public static byte[] Latin1(string text) => Encoding.Latin1.GetBytes(text);

    public static byte[] BigEndian(int value)
    {
        byte[] bytes = new byte[4];
        BinaryPrimitives.WriteInt32BigEndian(bytes, value);
        return bytes;
    }

    public static byte[] Chunk(string name, byte[] data) =>
        [.. BigEndian(data.Length), .. Latin1(name), .. data, .. BigEndian((int)PngChunks.Crc([.. Latin1(name), .. data]))];
}
