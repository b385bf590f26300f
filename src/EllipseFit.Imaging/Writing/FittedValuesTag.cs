using System.IO.Compression;
using System.Runtime.InteropServices;
using EllipseFit.Imaging.Reading;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Writing;

/// <summary>
/// The private tag in which an exported TIFF page keeps the values to fit, where they are not its pixels. It is a zlib stream
/// of little-endian doubles: the version, five facts of storage, and then the values. In version 2 the values are of colour,
/// and so never below 0: a minus sign marks those that are partly clipped.
/// </summary>
internal static class FittedValuesTag
{
    private const int Plain = 1, Marked = 2, HeadLength = 6;

    // In place of a curve's exponent.
    private const double NoCurve = 0, SrgbCurve = -1;

    public static byte[] ToBytes(FittedValues fitted)
    {
        (SampleStorage storage, bool[]? marks) = (fitted.Storage, fitted.PartlyClipped);
        double curve = storage.DeclaredCurve switch { null => NoCurve, { IsSrgb: true } => SrgbCurve, var power => power.Exponent };
        double[] values = fitted.Values.AsDoubles();
        using MemoryStream bytes = new();
        using (ZLibStream stream = new(bytes, CompressionLevel.Fastest))
        {
            stream.Write(MemoryMarshal.AsBytes<double>([marks is null ? Plain : Marked, storage.Lowest, storage.Highest, storage.Step ?? 0, curve, storage.MayBeCurved ? 1 : 0]));
            foreach (double[] block in (marks is null ? values : values.Select((value, i) => marks[i] ? -value : value)).Chunk(1 << 13))
            {
                stream.Write(MemoryMarshal.AsBytes(block.AsSpan()));
            }
        }

        return bytes.ToArray();
    }

    public static FittedValues Read(InputFile file, ReadOnlySpan<byte> tag, int pixelCount)
    {
        byte[] bytes = file.Allocate(8.0 * (HeadLength + pixelCount));
        int length = Decompression.Expand(file, new ZLibStream(new MemoryStream([.. tag]), CompressionMode.Decompress), bytes, out bool hasMore);
        return MemoryMarshal.Cast<byte, double>(bytes.AsSpan(0, length)) switch
        {
            [> Marked, ..] => throw file.Unsupported("a newer EllipseFit wrote it. Update the module"),
            [(Plain or Marked) and double version, double lowest, double highest, >= 0 and double step, double curve, double doubt, .. var pixels]
                when pixels.Length == pixelCount && !hasMore => Unmark(
                version,
                pixels,
                new SampleStorage(lowest, highest) { Step = step > 0 ? step : null }.WithTone(curve > 0 ? new(curve) : curve == SrgbCurve ? ToneCurve.Srgb : null, doubt != 0)),
            _ => throw file.Corrupt("the values that it keeps for fitting are incomplete"),
        };
    }

    private static FittedValues Unmark(double version, ReadOnlySpan<double> values, SampleStorage storage)
    {
        if (version == Plain)
        {
            return new(PixelWriter.Narrow(values), storage);
        }

        double[] marked = [.. values];
        return new(Array.ConvertAll(marked, Math.Abs), storage) { PartlyClipped = Array.ConvertAll(marked, value => value < 0) };
    }
}
