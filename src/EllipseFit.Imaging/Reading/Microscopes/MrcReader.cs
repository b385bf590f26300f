using System.Text;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Reading.Facts;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading.Microscopes;

/// <summary>MRC2014 and its forerunners. Every section is a frame, and the first stored row is y = 0.</summary>
internal sealed class MrcReader
{
    private const int HeaderLength = 1024;
    private const int Columns = 0, Rows = 4, Sections = 8, Mode = 12, Grid = 28, Cell = 40, ColumnAxis = 64, RowAxis = 68, Lowest = 76, Highest = 80;
    private const int ExtraLength = 92, ExtraType = 104, Version = 108, ImodStamp = 152, ImodFlags = 156, Map = 208, Labels = 224;
    private const int RgbMode = 16, NibbleMode = 101;

    private readonly InputFile _file;
    private readonly byte[] _header;
    private readonly bool _isBigEndian;

    public MrcReader(InputFile file)
    {
        (_file, _header) = (file, file.Read(0, HeaderLength, "its header"));

        // Many programs leave out the machine's stamp or get it wrong, but the mode and the axes are always small numbers.
        _isBigEndian = _header[Mode + 3] != 0 || _header[ColumnAxis + 3] != 0
            || (Integer(Mode) == 0 && Integer(ColumnAxis) == 0 && (uint)Integer(Columns) > ushort.MaxValue);
    }

    private int Samples => Integer(Mode) == RgbMode ? 3 : 1;

    private long Start => HeaderLength + (long)(uint)Integer(ExtraLength);

    private SampleType? Type => Integer(Mode) switch
    {
        0 => new(HasSignedBytes() ? SampleKind.Signed : SampleKind.Unsigned, 8),
        1 => new(SampleKind.Signed, 16, _isBigEndian),
        2 => new(SampleKind.Float, 32, _isBigEndian),
        6 => new(SampleKind.Unsigned, 16, _isBigEndian),
        12 => new(SampleKind.Float, 16, _isBigEndian),
        RgbMode => new(SampleKind.Unsigned, 8),
        NibbleMode => new(SampleKind.Unsigned, 4),
        _ => null,
    };

    public static bool IsMarked(ReadOnlySpan<byte> head) => head.Length >= Map + 4 && head[Map..].StartsWith("MAP"u8) && head[Map + 3] is 0 or (byte)' ';

    /// <summary>Files from before 2000, and FEI's for long after, have no mark, so their length must be just what their header says.</summary>
    public static bool IsUnmarked(InputFile file) =>
        file.Length > HeaderLength && new MrcReader(file) is { Type: SampleType type } mrc && Math.Min(mrc.Integer(Columns), mrc.Integer(Rows)) > 0
        && mrc.Start + (double)mrc.FrameBytes(type) * mrc.Integer(Sections) == file.Length && mrc.Integer(Sections) > 0;

    public IEnumerable<Page> ReadPages()
    {
        SampleType type = Type ?? throw _file.Unsupported(ForeignFormats.Refusal(
            Integer(Mode) is 3 or 4 ? "an MRC file of complex numbers" : $"an MRC file of mode {Integer(Mode)}", "Save it in mode 2, as real numbers"));
        (int width, int height) = (Integer(Columns), Integer(Rows));
        _file.CheckSize(width, height);
        _file.CheckFrameCount(Integer(Sections), FrameBytes(type));
        PixelScale? calibration = ReadCalibration();
        SampleStorage storage = type.Storage.WithTone(null, isConsumer: Samples == 3);
        for (int section = 0; section < Integer(Sections); section++)
        {
            long start = Start + section * FrameBytes(type);
            _file.Require(start, FrameBytes(type), "its pixels");
            yield return new Page(channel =>
            {
                FrameBuilder frame = type.Bits == 4 ? ReadNibbles(start, width, height, channel) : FrameBuilder.Read(_file, start, width, height, type, Samples, channel);
                return frame.Build(storage) with { Calibration = calibration };
            });
        }
    }

    private long FrameBytes(SampleType type) => type.BytesFor((long)Integer(Columns) * Samples) * Integer(Rows);

    private int Integer(int at) => (int)SampleType.ReadUnsigned(_header.AsSpan(at, 4), _isBigEndian);

    private double Real(int at) => BitConverter.Int32BitsToSingle(Integer(at));

    /// <summary>MRC2014 says that they are signed, IMOD has a flag for it, and older files tell only by the range that they state.</summary>
    private bool HasSignedBytes() => Integer(ImodStamp) == 1_146_047_817 ? (Integer(ImodFlags) & 1) != 0
        : Integer(Version) is >= 20_140 and < 30_000 || !(Real(Lowest) >= 0 && Real(Highest) > sbyte.MaxValue);

    /// <summary>The first pixel of a byte is in its low half.</summary>
    private FrameBuilder ReadNibbles(long start, int width, int height, int? channel)
    {
        FrameBuilder frame = new(_file, width, height, 1, isColour: false, channel);
        (byte[] bytes, double[] row) = (new byte[(width + 1) / 2], new double[width]);
        for (int y = 0; y < height; y++)
        {
            _file.Read(start + (long)y * bytes.Length, bytes, "its pixels");
            for (int x = 0; x < width; x++)
            {
                row[x] = bytes[x / 2] >> (x % 2 * 4) & 15;
            }

            frame.Set(0, y, row);
        }

        return frame;
    }

    /// <summary>The cell is in ångströms. Exactly 1 a pixel is what programs write when they do not know.</summary>
    private PixelScale? ReadCalibration()
    {
        int Axis(int at, int usual) => Integer(at) is >= 1 and <= 3 and int axis ? axis - 1 : usual;
        double Size(int axis) => Real(Cell + 4 * axis) / Integer(Grid + 4 * axis);
        (double width, double height) = (Size(Axis(ColumnAxis, 0)), Size(Axis(RowAxis, 1)));
        return (width == 1 && height == 1 ? null : FileCalibration.From(width, "angstrom", height, "angstrom")) ?? ReadFeiCalibration();
    }

    /// <summary>FEI's extended headers give metres: two doubles in the newer kind, and the twelfth float in the older.</summary>
    private PixelScale? ReadFeiCalibration()
    {
        bool isNewer = Encoding.Latin1.GetString(_header, ExtraType, 4) is "FEI1" or "FEI2";
        if (Start < HeaderLength + 172 || !(isNewer || _header.AsSpan(Labels).StartsWith("Fei Company"u8)))
        {
            return null;
        }

        Span<double> metres = [0, 0];
        SampleType type = new(SampleKind.Float, isNewer ? 64 : 32);
        type.Unpack(_file.Read(HeaderLength + (isNewer ? 156 : 44), 16, "its header"), metres);

        // Diffraction patterns have theirs in reciprocal metres.
        return metres[0] < 1e-3 ? FileCalibration.From(1e9 * metres[0], "nm", 1e9 * metres[isNewer ? 1 : 0], "nm") : null;
    }
}
