using System.Buffers.Binary;

namespace EllipseFit.Imaging.Reading.WebP;

/// <summary>One coded picture of a WebP. ImageSharp gets it as a file of its own, since it knows no animation.</summary>
internal sealed class WebPPicture
{
    private const byte OtherPadding = 0xB5;

    private readonly InputFile _file;
    private readonly bool _isLossless;
    private readonly byte[] _colours;
    private readonly byte[]? _alpha;

    public WebPPicture(InputFile file, bool isLossless, byte[] colours, byte[]? alpha)
    {
        const int sizeMask = 0x3FFF;
        (_file, _isLossless, _colours, _alpha) = (file, isLossless, colours, alpha);
        if (isLossless ? colours is not [0x2F, _, _, _, _, ..] : colours is not [_, _, _, 0x9D, 0x01, 0x2A, _, _, _, _, ..])
        {
            throw file.Corrupt("its pixels are not those of a WebP");
        }

        int bits = BinaryPrimitives.ReadInt32LittleEndian(colours.AsSpan(isLossless ? 1 : 6));
        (Width, Height) = isLossless ? (1 + (bits & sizeMask), 1 + (bits >> 14 & sizeMask)) : (bits & sizeMask, bits >> 16 & sizeMask);
        HasAlpha = isLossless ? (bits >> 28 & 1) != 0 : alpha is not null;
        file.CheckSize(Width, Height);

        // A lossy picture takes a bit or more for each block of 16×16 pixels.
        if (!isLossless && (double)Width * Height > 16 * 16 * 8.0 * colours.Length)
        {
            throw file.TooLittleData(Width, Height);
        }
    }

    public int Width { get; }

    public int Height { get; }

    public bool HasAlpha { get; }

    /// <param name="samples">How many of red, green, blue and alpha the file has.</param>
    public FrameBuilder Decode(int samples, int? channel) => ImageSharpDecoder.Decode(_file, Open(0), Width, Height, samples, channel, Open(OtherPadding));

    public void Decode(int width, int height, ImageSharpDecoder.RowTaker take) => ImageSharpDecoder.Decode(_file, Open(0), width, height, take, Open(OtherPadding));

    /// <summary>ImageSharp reads on past the end of the codes without a word, which shows in what the padding does.</summary>
    private MemoryStream Open(byte padding)
    {
        byte[] tail = [.. Enumerable.Repeat(padding, 32)];
        byte[] head = _alpha is null ? [] : [.. Chunk("VP8X"u8, [0x10, 0, 0, 0, .. Bytes(Width - 1)[..3], .. Bytes(Height - 1)[..3]]), .. Chunk("ALPH"u8, [.. _alpha, .. tail])];
        return new MemoryStream(Chunk("RIFF"u8, [.. "WEBP"u8, .. head, .. Chunk(_isLossless ? "VP8L"u8 : "VP8 "u8, [.. _colours, .. tail])]));
    }

    private static byte[] Chunk(ReadOnlySpan<byte> name, byte[] data) => [.. name, .. Bytes(data.Length), .. data, .. new byte[data.Length % 2]];

    private static byte[] Bytes(int value) => [(byte)value, (byte)(value >> 8), (byte)(value >> 16), (byte)(value >> 24)];
}
