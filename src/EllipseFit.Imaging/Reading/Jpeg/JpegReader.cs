using System.Buffers.Binary;
using EllipseFit.Imaging.Reading.Facts;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading.Jpeg;

/// <summary>Checks that a JPEG is whole, and has ImageSharp decode it.</summary>
internal static class JpegReader
{
    private const byte HuffmanTables = 0xC4, EndOfImage = 0xD9, StartOfScan = 0xDA, RestartInterval = 0xDD, Jfif = 0xE0, Exif = 0xE1;
    private const string Pixels = "its pixels";

    public static EllipseImage Read(InputFile file, int? channel)
    {
        JpegFrame frame = Check(file, file.Read(0, file.Length, Pixels), out long orientation, out (int Across, int Down) density);
        return ImageSharpDecoder.Decode(file, file.Stream, frame.Width, frame.Height, Math.Min(frame.Components.Length, 3), channel)
            .Build(new SampleStorage(0, byte.MaxValue, IsNonLinear: true))
            .WithOrientation(orientation)
            .WithResolution(file, density.Across, density.Down);
    }

    private static JpegFrame Check(InputFile file, byte[] bytes, out long orientation, out (int Across, int Down) density)
    {
        (orientation, density) = (0, default);
        JpegFrame? frame = null;
        JpegScans scans = new(file);
        for (int at = NextMarker(file, bytes, 2); bytes[at + 1] != EndOfImage; at = NextMarker(file, bytes, at))
        {
            file.Require(at, 4, "its header");
            (byte marker, int length) = (bytes[at + 1], BinaryPrimitives.ReadUInt16BigEndian(bytes.AsSpan(at + 2)));
            file.Require(at + 2, length, "its header");
            ReadOnlySpan<byte> segment = length >= 2 ? bytes.AsSpan(at + 4, length - 2) : throw file.Corrupt("a segment has no length");
            at += 2 + length;
            switch (marker)
            {
                case Jfif when segment.Length >= 12 && segment.StartsWith("JFIF\0"u8):
                    density = (BinaryPrimitives.ReadUInt16BigEndian(segment[8..]), BinaryPrimitives.ReadUInt16BigEndian(segment[10..]));
                    break;
                case Exif when orientation == 0 && segment.StartsWith("Exif\0\0"u8):
                    orientation = Orientation.InExif(segment);
                    break;
                case HuffmanTables:
                    scans.DefineTables(segment);
                    break;
                case RestartInterval when segment.Length == 2:
                    scans.RestartInterval = BinaryPrimitives.ReadUInt16BigEndian(segment);
                    break;
                case 0xC0 or 0xC1 or 0xC2:
                    frame = frame is null ? new JpegFrame(file, segment, isProgressive: marker == 0xC2) : throw file.Corrupt("it has two headers");
                    break;
                case (>= 0xC3 and <= 0xCF) or 0xF7:
                    throw file.Unsupported(ForeignFormats.Refusal("a lossless or arithmetic-coded JPEG", "Convert it to PNG or TIFF"));
                case StartOfScan:
                    scans.Check(frame ?? throw file.Corrupt("its pixels come before its header"), segment, bytes.AsMemory(at..NextMarker(file, bytes, at)));
                    break;
            }
        }

        return frame is not null && frame.Components.All(component => component.IsScanned) ? frame : throw file.Corrupt("it ends before its pixels do");
    }

    /// <summary>Passes over coded data, with its stuffed bytes and restart markers.</summary>
    private static int NextMarker(InputFile file, byte[] bytes, int from)
    {
        for (int at = Array.IndexOf(bytes, (byte)0xFF, from); at >= 0 && at + 1 < bytes.Length; at = Array.IndexOf(bytes, (byte)0xFF, at + 1))
        {
            if (bytes[at + 1] is not (0 or 0xFF or (>= 0xD0 and <= 0xD7)))
            {
                return at;
            }
        }

        throw file.Truncated(Pixels);
    }
}
