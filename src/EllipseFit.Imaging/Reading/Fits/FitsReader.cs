using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading.Fits;

/// <summary>Every plane of every image in a FITS file is a frame. Tables and one-dimensional arrays are passed over.</summary>
internal static class FitsReader
{
    private const int MostAxes = 999;

    public static IEnumerable<Page> ReadPages(InputFile file)
    {
        (long offset, long announced, int units) = (0, 0, 0);
        do
        {
            FitsHeader header = new(file, offset);
            if (units++ == 0 && long.TryParse(header.Text("NEXTEND"), out long extensions))
            {
                announced = extensions;
            }

            SampleType type = ReadType(file, header);
            long[] axes = ReadAxes(file, header);
            double length = DataLength(header, type, axes);
            if (IsImage(file, header) && axes.Length >= 2 && !axes.Contains(0))
            {
                file.CheckSize(axes[0], axes[1]);
                long planeBytes = type.BytesFor(axes[0] * axes[1]);
                double end = header.DataOffset + planeBytes * axes.Skip(2).Aggregate(1.0, (product, axis) => product * axis);
                for (long at = header.DataOffset; at < end; at += planeBytes)
                {
                    long start = at;
                    file.Require(start, planeBytes, "its pixels");
                    yield return new Page(channel => Decode(file, header, type, start, (int)axes[0], (int)axes[1], channel));
                }
            }

            // Some programs leave out the last padding altogether, but part of it means a cut.
            double padded = Math.Ceiling(length / FitsHeader.BlockLength) * FitsHeader.BlockLength;
            file.Require(header.DataOffset, header.DataOffset + length == file.Length ? length : padded, "its last block");
            offset = header.DataOffset + (long)padded;
        }
        while (offset < file.Length && "XTENSION"u8.StartsWith(file.Read(offset, Math.Min(8, file.Length - offset), "a FITS header")));

        if (units <= announced)
        {
            throw file.Truncated($"the {announced} extensions that its NEXTEND announces");
        }
    }

    private static bool IsImage(InputFile file, FitsHeader header) => header.Text("ZIMAGE") == "T"
        ? throw file.Unsupported(ForeignFormats.Refusal("a tile-compressed FITS file", "Unpack it with funpack"))
        : header.Text("XTENSION") is null or "IMAGE" or "IUEIMAGE";

    private static SampleType ReadType(InputFile file, FitsHeader header) => header.Number("BITPIX") switch
    {
        8 => new(SampleKind.Unsigned, 8),
        (16 or 32 or 64) and double bits => new(SampleKind.Signed, (int)bits, IsBigEndian: true),
        (-32 or -64) and double bits => new(SampleKind.Float, (int)-bits, IsBigEndian: true),
        _ => throw file.Corrupt("its BITPIX is not one that FITS allows"),
    };

    private static long[] ReadAxes(InputFile file, FitsHeader header) => header.Count("NAXIS") is <= MostAxes and long count
        ? [.. Enumerable.Range(1, (int)count).Select(axis => header.Count($"NAXIS{axis}"))]
        : throw file.Corrupt($"it has more than {MostAxes} axes");

    private static double DataLength(FitsHeader header, SampleType type, long[] axes)
    {
        // Random groups mark themselves with a first axis of 0, which does not count.
        double values = axes.Skip(header.Text("GROUPS") == "T" && axes is [0, ..] ? 1 : 0).Aggregate(1.0, (product, axis) => product * axis);
        return axes.Length == 0 ? 0 : type.Bits / 8.0 * Math.Max(1, header.Count("GCOUNT", 1)) * (header.Count("PCOUNT", 0) + values);
    }

    private static EllipseImage Decode(InputFile file, FitsHeader header, SampleType type, long start, int width, int height, int? channel)
    {
        double scale = header.Number("BSCALE") ?? 1;
        double zero = header.Number("BZERO") ?? 0;
        double? blank = type.Kind == SampleKind.Float ? null : header.Number("BLANK");
        if (scale == 0)
        {
            throw file.Corrupt("its BSCALE is 0");
        }

        // Unsigned 64-bit values are stored less 2⁶³, and adding that in doubles would round the small ones away.
        bool flipsSign = type is { Kind: SampleKind.Signed, Bits: 64 } && scale == 1 && zero == Math.ScaleB(1, 63);
        if (flipsSign)
        {
            (type, blank, zero) = (type with { Kind = SampleKind.Unsigned }, blank + zero, 0);
        }

        FrameBuilder frame = new(file, width, height, 1, isColour: false, channel);
        byte[] bytes = file.Allocate(type.BytesFor(width));
        for (int y = 0; y < height; y++)
        {
            file.Read(start + (long)y * bytes.Length, bytes, "its pixels");
            for (int i = 0; flipsSign && i < bytes.Length; i += 8)
            {
                bytes[i] ^= 0x80;
            }

            Span<double> row = frame.Row(y);
            type.Unpack(bytes, row);
            foreach (ref double value in row)
            {
                value = value == blank ? double.NaN : zero + scale * value;
            }
        }

        (double first, double last) = (zero + scale * type.Storage.Lowest, zero + scale * type.Storage.Highest);
        return frame.Build(new SampleStorage(Math.Min(first, last), Math.Max(first, last)) { Step = type.Kind == SampleKind.Float || scale == 1 ? null : Math.Abs(scale) });
    }
}
