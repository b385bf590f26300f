using EllipseFit.Imaging.Reading.Views;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading.Fits;

/// <summary>Every plane of every image in a FITS file is a frame. Tables and one-dimensional arrays are passed over.</summary>
internal static class FitsReader
{
    public static IEnumerable<Page> ReadPages(InputFile file)
    {
        FitsHeader? primary = null;
        (long offset, int units, bool hasImage) = (0, 0, false);
        do
        {
            FitsHeader header = new(file, offset);
            primary ??= header;
            units++;
            double length = DataLength(header);
            foreach (Page page in PagesOf(file, header, primary))
            {
                hasImage = true;
                yield return page;
            }

            // Some programs leave out the last padding altogether, but part of it means a cut.
            double padded = Math.Ceiling(length / FitsHeader.BlockLength) * FitsHeader.BlockLength;
            file.Require(header.DataOffset, header.DataOffset + length == file.Length ? length : padded, "its last block");
            offset = header.DataOffset + (long)padded;
        }
        while (offset < file.Length && "XTENSION"u8.StartsWith(file.Read(offset, Math.Min(8, file.Length - offset), "a FITS header")));

        // NEXTEND is no part of the standard, and programs that drop extensions leave it as it was.
        if (!hasImage && long.TryParse(primary.Text("NEXTEND"), out long announced) && units <= announced)
        {
            throw file.Truncated($"the {announced} extensions that its NEXTEND announces");
        }
    }

    private static double Product(IEnumerable<long> axes) => axes.Aggregate(1.0, (product, axis) => product * axis);

    private static IEnumerable<Page> PagesOf(InputFile file, FitsHeader header, FitsHeader primary)
    {
        bool isCompressed = header.Text("ZIMAGE") == "T" && header.Text("XTENSION") == "BINTABLE";
        long[] axes = header.Axes(isCompressed ? "ZNAXIS" : "NAXIS");
        if (!(isCompressed || header.Text("XTENSION") is null or "IMAGE" or "IUEIMAGE") || axes.Length < 2 || axes.Contains(0))
        {
            yield break;
        }

        file.CheckSize(axes[0], axes[1]);
        (int width, int height, double planes) = ((int)axes[0], (int)axes[1], Product(axes.Skip(2)));
        SampleType type = header.Type(isCompressed ? "ZBITPIX" : "BITPIX");
        long planeBytes = type.BytesFor((long)width * height);
        file.CheckFrameCount(planes, isCompressed ? 1 : planeBytes);
        FitsTiles? tiles = isCompressed ? new(file, header, axes, type) : null;

        // A cube of colours has been made from a mosaic, and may have kept its keyword.
        bool isMosaic = planes != 3 && (IsMosaic(header) || IsMosaic(primary));
        for (long next = 0; next < planes; next++)
        {
            long plane = next;
            long start = header.DataOffset + plane * planeBytes;
            file.Require(isCompressed ? 0 : start, isCompressed ? 0 : planeBytes, "its pixels");
            yield return new Page(channel =>
            {
                EllipseImage image = tiles is null ? Decode(file, header, type, start, width, height, channel) : Scale(file, header, type, tiles.Decode(plane, channel), 0);
                return isMosaic ? ColourMosaic.Blend(image) : image;
            });
        }
    }

    private static bool IsMosaic(FitsHeader header) => (header.Text("BAYERPAT") ?? header.Text("COLORTYP")) is "RGGB" or "BGGR" or "GRBG" or "GBRG" or "CYYM" or "YCMY" or "YMCY" or "MYYC" or "VALID";

    private static double DataLength(FitsHeader header)
    {
        // Random groups mark themselves with a first axis of 0, which does not count.
        (SampleType type, long[] axes) = (header.Type("BITPIX"), header.Axes("NAXIS"));
        double values = Product(axes.Skip(header.Text("GROUPS") == "T" && axes is [0, ..] ? 1 : 0));
        return axes.Length == 0 ? 0 : type.Bits / 8.0 * Math.Max(1, header.Count("GCOUNT", 1)) * (header.Count("PCOUNT", 0) + values);
    }

    private static EllipseImage Decode(InputFile file, FitsHeader header, SampleType type, long start, int width, int height, int? channel)
    {
        // Unsigned 64-bit values are stored less 2⁶³, and adding that in doubles would round the small ones away.
        double half = Math.ScaleB(1, 63);
        if (type is not { Kind: SampleKind.Signed, Bits: 64 } || header.Number("BSCALE") is not (null or 1) || header.Number("BZERO") != half)
        {
            return Scale(file, header, type, FrameBuilder.Read(file, start, width, height, type, 1, channel), 0);
        }

        type = type with { Kind = SampleKind.Unsigned };
        FrameBuilder frame = new(file, width, height, 1, isColour: false, channel);
        byte[] bytes = file.Allocate(type.BytesFor(width));
        for (int y = 0; y < height; y++)
        {
            file.Read(start + (long)y * bytes.Length, bytes, "its pixels");
            for (int i = 0; i < bytes.Length; i += 8)
            {
                bytes[i] ^= 0x80;
            }

            frame.Fill(y, type, bytes);
        }

        return Scale(file, header, type, frame, half);
    }

    /// <param name="added">What has already been added to the stored values.</param>
    private static EllipseImage Scale(InputFile file, FitsHeader header, SampleType type, FrameBuilder frame, double added)
    {
        double scale = header.Number("BSCALE") ?? 1;
        double zero = (header.Number("BZERO") ?? 0) - added;
        double? blank = type.Kind == SampleKind.Float ? null : header.Number("BLANK") + added;
        if (scale == 0)
        {
            throw file.Corrupt("its BSCALE is 0");
        }

        // Floats pass through too, since the sum turns −0 into 0.
        if (scale != 1 || zero != 0 || blank is not null || type.Kind == SampleKind.Float)
        {
            frame.Convert(value => value == blank ? double.NaN : zero + scale * value);
        }

        (double first, double last) = (zero + scale * type.Storage.Lowest, zero + scale * type.Storage.Highest);
        return frame.Build(new SampleStorage(Math.Min(first, last), Math.Max(first, last)) { Step = type.Kind == SampleKind.Float || scale == 1 ? null : Math.Abs(scale) });
    }
}
