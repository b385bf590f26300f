using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Webp;
using SixLabors.ImageSharp.PixelFormats;
using static EllipseFit.Tests.Reading.SampleFiles;

namespace EllipseFit.Tests.Reading;

/// <summary>A row of grey values that is painted from a column on. A value of 0 is transparent.</summary>
/// <param name="Disposal">0 keeps it, 1 clears it afterwards, and 2 brings back what was there.</param>
internal sealed record Stroke(int Left, byte[] Values, int Disposal = 0);

/// <summary>The same animation of 4×1 pixels in each format.</summary>
internal static class Animations
{
    public static Stroke[] Story { get; } = [new(0, [10, 20, 30, 40]), new(2, [0, 50], 1), new(0, [60])];

    public static byte[] Png(params Stroke[] strokes)
    {
        int sequence = 0;
        byte[] Frame(Stroke stroke, int index)
        {
            byte[] control = Chunk("fcTL", [.. new[] { sequence++, stroke.Values.Length, 1, stroke.Left, 0, 0 }.SelectMany(BigEndian), (byte)stroke.Disposal, 1]);
            byte[] pixels = TiffBuilder.Deflate([0, .. stroke.Values]);
            return [.. control, .. index == 0 ? Chunk("IDAT", pixels) : Chunk("fdAT", [.. BigEndian(sequence++), .. pixels])];
        }

        return [.. SampleFiles.Png(4, 1, [])[..33], .. Chunk("acTL", [.. BigEndian(strokes.Length), 0, 0, 0, 0]), .. Chunk("tRNS", [0, 0]), .. strokes.SelectMany(Frame), .. Chunk("IEND", [])];
    }

    public static byte[] Gif(params Stroke[] strokes)
    {
        // With 7 bits to an index each code is a byte, and a short row never outgrows that.
        static byte[] Frame(Stroke stroke) =>
        [
            0x21, 0xF9, 4, (byte)((stroke.Disposal + 1) << 2 | 1), 0, 0, 0, 0,
            0x2C, (byte)stroke.Left, 0, 0, 0, (byte)stroke.Values.Length, 0, 1, 0, 0, 7, (byte)(stroke.Values.Length + 2), 128, .. stroke.Values, 129, 0,
        ];
        return [.. "GIF89a"u8, 4, 0, 1, 0, 0x86, 0, 0, .. Enumerable.Range(0, 3 * 128).Select(i => (byte)(i / 3)), .. strokes.SelectMany(Frame), 0x3B];
    }

    public static byte[] WebP(params Stroke[] strokes)
    {
        static byte[] Frame(Stroke stroke)
        {
            using Image row = Image.LoadPixelData<Rgba32>([.. stroke.Values.Select(value => new Rgba32(value, value, value, value == 0 ? (byte)0 : byte.MaxValue))], stroke.Values.Length, 1);
            using MemoryStream still = new();
            row.Save(still, new WebpEncoder { FileFormat = WebpFileFormatType.Lossless });
            byte[] picture = still.ToArray();
            return Riff("ANMF", [.. new[] { stroke.Left / 2, 0, stroke.Values.Length - 1, 0, 0 }.SelectMany(field => LittleEndian(field, 3)), (byte)stroke.Disposal, .. picture[picture.AsSpan().IndexOf("VP8L"u8)..]]);
        }

        return Riff("RIFF", [.. "WEBP"u8, .. Riff("VP8X", [0x12, 0, 0, 0, 3, 0, 0, 0, 0, 0]), .. Riff("ANIM", new byte[6]), .. strokes.SelectMany(Frame)]);
    }

    public static byte[] Riff(string name, byte[] data) => [.. Latin1(name), .. LittleEndian(data.Length), .. data, .. new byte[data.Length % 2]];
}
