using EllipseFit.Geometry;
using EllipseFit.Imaging.Reading.Facts;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading.Microscopes;

/// <summary>Gatan's DM3 and DM4. Every plane of every image is a frame; thumbnails and spectra are passed over.</summary>
internal static class DmReader
{
    private const int Rgb = 8, Rgba = 23;

    public static IEnumerable<Page> ReadPages(InputFile file)
    {
        DmTags tags = new(file);
        HashSet<double> thumbnails = [.. tags.Series(i => $"Thumbnails/{i}/ImageIndex")];
        return tags.Series(i => $"ImageList/{i}/ImageData/DataType")
            .SelectMany((dataType, i) => thumbnails.Contains(i) ? [] : PagesOf(file, tags, $"ImageList/{i}/ImageData/", dataType));
    }

    private static IEnumerable<Page> PagesOf(InputFile file, DmTags tags, string image, double dataType)
    {
        long[] axes = [.. tags.Series(i => $"{image}Dimensions/{i}").Select(length => (long)length)];
        if (axes.Length < 2)
        {
            yield break;
        }

        file.CheckSize(axes[0], axes[1]);
        SampleType type = TypeOf(file, dataType) with { IsBigEndian = tags.IsBigEndian };
        (int width, int height, double planes) = ((int)axes[0], (int)axes[1], axes.Skip(2).Aggregate(1.0, (product, axis) => product * axis));
        long planeBytes = type.BytesFor(axes[0] * axes[1]);
        file.CheckFrameCount(planes, planeBytes);
        DmTags.Value data = tags.Find(image + "Data") is { } value && value.Bytes == planes * planeBytes ? value : throw file.Corrupt("its data are not of the size that its tags give");
        string Axis(int axis, string name) => $"{image}Calibrations/Dimension/{axis}/{name}";
        PixelScale? calibration = FileCalibration.From(
            Shortest(tags.Number(Axis(0, "Scale"))), tags.Letters(Axis(0, "Units")), Shortest(tags.Number(Axis(1, "Scale"))), tags.Letters(Axis(1, "Units")));
        for (long next = data.Offset; next < data.Offset + data.Bytes; next += planeBytes)
        {
            long start = next;
            yield return new Page(channel => Decode(start, channel) with { Calibration = calibration });
        }

        EllipseImage Decode(long start, int? channel) => dataType is Rgb or Rgba
            ? ReadColours(file, start, width, height, type, channel)
            : FrameBuilder.Read(file, start, width, height, type, 1, channel).Build(type.Storage);
    }

    /// <summary>The scale is a float, whose 0.1 should not become 0.100000001.</summary>
    private static double? Shortest(double? scale) => scale is > 1e-20 and < 1e20 ? (double)(decimal)(float)scale.Value : null;

    private static SampleType TypeOf(InputFile file, double dataType) => dataType switch
    {
        9 => new(SampleKind.Signed, 8),
        1 => new(SampleKind.Signed, 16),
        7 => new(SampleKind.Signed, 32),
        39 => new(SampleKind.Signed, 64),
        6 or 14 => new(SampleKind.Unsigned, 8),
        10 => new(SampleKind.Unsigned, 16),
        11 or Rgb or Rgba => new(SampleKind.Unsigned, 32),
        40 => new(SampleKind.Unsigned, 64),
        2 => new(SampleKind.Float, 32),
        12 => new(SampleKind.Float, 64),
        _ => throw file.Unsupported(ForeignFormats.Refusal(
            $"a Digital Micrograph image of {(dataType is 3 or 5 or 13 or 27 or 28 ? "complex numbers" : $"data type {dataType}")}", "Change its data type to real")),
    };

    /// <summary>A pixel is one number, with blue in its lowest byte and then green and red.</summary>
    private static EllipseImage ReadColours(InputFile file, long start, int width, int height, SampleType type, int? channel)
    {
        FrameBuilder packed = FrameBuilder.Read(file, start, width, height, type, 1, null);
        FrameBuilder frame = new(file, width, height, 3, isColour: true, channel);
        for (int y = 0; y < height; y++)
        {
            for (int x = 0; x < width; x++)
            {
                uint pixel = (uint)packed[x, y];
                frame.Fill(x, y, [(byte)(pixel >> 16), (byte)(pixel >> 8), (byte)pixel]);
            }
        }

        return frame.Build(new SampleStorage(0, byte.MaxValue) { MayBeCurved = true });
    }
}
