using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading.Arrays;

/// <summary>NumPy's NPY, versions 1 to 3: a Python dictionary as text, and then the values.</summary>
internal static partial class NpyReader
{
    private const int LongestHeader = 1 << 20;

    public static IEnumerable<Page> ReadPages(InputFile file)
    {
        byte[] start = file.Read(0, 12, "its header");
        int lengthBytes = start[6] switch { 1 => 2, 2 or 3 => 4, _ => throw file.Unsupported($"version {start[6]} of NPY is not supported. Save it as a TIFF") };
        long length = (long)SampleType.ReadUnsigned(start.AsSpan(8, lengthBytes), isBigEndian: false);
        string header = Encoding.Latin1.GetString(file.Read(8 + lengthBytes, Math.Min(length, LongestHeader), "its header"));
        if (Shape().Match(header) is not { Success: true } axes || Order().Match(header) is not { Success: true } order)
        {
            throw file.Corrupt("its header is not that of a NumPy array");
        }

        SampleType type = ReadType(file, header);
        ArrayShape shape = ArrayShape.Of([.. axes.Groups[1].Captures.Select(axis => long.Parse(axis.Value, CultureInfo.InvariantCulture))])
            ?? throw file.Unsupported("it holds no image, which needs an array of two axes or more");
        file.CheckSize(shape.Width, shape.Height);
        (long offset, long frameBytes) = (8 + lengthBytes + length, type.BytesFor(shape.Width * shape.Height * shape.Samples));
        file.CheckFrameCount(shape.FrameCount, frameBytes);
        bool isFortran = order.Groups[1].Value == "True";
        SampleStorage storage = header.Contains("b1", StringComparison.Ordinal) ? new(0, 1) : type.Storage.WithTone(null, isConsumer: shape.Samples >= 3);
        for (long next = 0; next < shape.FrameCount; next++)
        {
            long frame = next;
            file.Require(offset, (isFortran ? shape.FrameCount : frame + 1.0) * frameBytes, "its pixels");
            yield return new Page(channel => (isFortran
                ? ReadFortran(file, offset, shape, type, frame, channel)
                : FrameBuilder.Read(file, offset + frame * frameBytes, (int)shape.Width, (int)shape.Height, type, shape.Samples, channel)).Build(storage));
        }
    }

    private static SampleType ReadType(InputFile file, string header) => Type().Match(header).Groups[1].Value switch
    {
        [_, 'b', '1'] => new(SampleKind.Unsigned, 8),
        [char order, ('u' or 'i' or 'f') and char kind, ('1' or '2' or '4' or '8') and char size] when (kind, size) != ('f', '1') =>
            new(kind switch { 'u' => SampleKind.Unsigned, 'i' => SampleKind.Signed, _ => SampleKind.Float }, 8 * (size - '0'), IsBigEndian: order == '>'),
        _ => throw file.Unsupported(ForeignFormats.Refusal("a NumPy array of complex numbers, records, text or objects", "Save an array of plain numbers")),
    };

    /// <summary>The first axis runs fastest, so a column is a run of the file in which the frames take turns.</summary>
    private static FrameBuilder ReadFortran(InputFile file, long offset, ArrayShape shape, SampleType type, long frame, int? channel)
    {
        (int width, int height, int size, long frames) = ((int)shape.Width, (int)shape.Height, type.Bits / 8, (long)shape.FrameCount);
        long[] place = shape.Locate(frame);
        long first = Enumerable.Range(0, shape.FrameAxes).Reverse().Aggregate(0L, (index, axis) => index * shape.Axes[axis] + place[axis]);
        FrameBuilder builder = new(file, width, height, shape.Samples, isColour: shape.Samples >= 3, channel);
        byte[] rows = file.Allocate((double)width * height * shape.Samples * size);

        // Where the frames are many, reading what lies between two values costs more than another read.
        int together = frames * size <= 512 ? height : 1;
        byte[] run = file.Allocate(((together - 1.0) * frames + 1) * size);
        for (long column = 0; column < (long)width * shape.Samples; column++)
        {
            for (int y = 0; y < height; y++)
            {
                if (y % together == 0)
                {
                    file.Read(offset + ((column * height + y) * frames + first) * size, run, "its pixels");
                }

                run.AsSpan((int)(y % together * frames * size), size).CopyTo(rows.AsSpan((int)((((long)y * width + column % width) * shape.Samples + column / width) * size)));
            }
        }

        for (int y = 0; y < height; y++)
        {
            builder.Fill(y, type, rows.AsSpan(y * width * shape.Samples * size));
        }

        return builder;
    }

    [GeneratedRegex("""['"]shape['"] *: *\( *(?:((?>[0-9]{1,18}))(?![0-9])L?(?>[ ,]*)){0,64}\)""")]
    private static partial Regex Shape();

    [GeneratedRegex("""['"]fortran_order['"] *: *(True|False)""")]
    private static partial Regex Order();

    [GeneratedRegex("""['"]descr['"] *: *['"]([<>|=][a-z][0-9]+)['"]""")]
    private static partial Regex Type();
}
