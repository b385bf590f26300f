using System.Buffers.Binary;
using EllipseFit.Imaging.Reading.Facts;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading.Bmp;

/// <summary>Checks that a bitmap is whole, and has ImageSharp decode it unless it is run-length coded.</summary>
internal static class BmpReader
{
    private const int FileHeaderLength = 14;
    private const int CoreHeaderLength = 12;
    private const string Pixels = "its pixels";

    private static readonly SampleStorage Storage = new(0, byte.MaxValue) { MayBeCurved = true };

    public static EllipseImage Read(InputFile file, int? channel)
    {
        ReadOnlySpan<byte> start = file.Read(0, FileHeaderLength + 4, "its header");
        long pixelsAt = BinaryPrimitives.ReadUInt32LittleEndian(start[10..]);
        int headerLength = start[FileHeaderLength];
        if (headerLength is not (CoreHeaderLength or >= 16) || pixelsAt < FileHeaderLength + headerLength)
        {
            throw file.Corrupt("its header is not that of a bitmap");
        }

        ReadOnlySpan<byte> header = file.Read(FileHeaderLength, headerLength, "its header");
        bool isCore = headerLength == CoreHeaderLength;
        long width = isCore ? BinaryPrimitives.ReadUInt16LittleEndian(header[4..]) : BinaryPrimitives.ReadInt32LittleEndian(header[4..]);
        long height = isCore ? BinaryPrimitives.ReadUInt16LittleEndian(header[6..]) : Math.Abs((long)BinaryPrimitives.ReadInt32LittleEndian(header[8..]));
        int bits = BinaryPrimitives.ReadUInt16LittleEndian(header[(isCore ? 10 : 14)..]);
        uint compression = headerLength >= 20 ? BinaryPrimitives.ReadUInt32LittleEndian(header[16..]) : 0;
        file.CheckSize(width, height);
        FrameBuilder frame;
        switch (compression, bits)
        {
            case (0, 1 or 4 or 8 or 16 or 24 or 32) or (3 or 6, 16 or 32):
                file.Require(pixelsAt, (width * bits + 31) / 32 * 4 * height, Pixels);
                frame = ImageSharpDecoder.Decode(file, file.Stream, (int)width, (int)height, bits == 32 ? 4 : 3, channel);
                break;
            case (1, 8) or (2, 4):
                byte[] palette = file.Read(FileHeaderLength + headerLength, pixelsAt - FileHeaderLength - headerLength, "its palette");
                BmpRuns runs = new(file, file.Read(pixelsAt, file.Length - pixelsAt, Pixels), (int)width, (int)height, bits);
                frame = runs.Decode(palette, isTopDown: BinaryPrimitives.ReadInt32LittleEndian(header[8..]) < 0, channel);
                break;
            default:
                throw file.Unsupported($"a BMP with {bits} bits a pixel and compression {compression} is not supported. Convert it to PNG or TIFF");
        }

        return headerLength < 32
            ? frame.Build(Storage)
            : frame.Build(Storage).WithResolution(file, BinaryPrimitives.ReadInt32LittleEndian(header[24..]), BinaryPrimitives.ReadInt32LittleEndian(header[28..]));
    }
}
