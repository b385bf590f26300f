using System.Buffers.Binary;
using System.IO.Compression;

namespace EllipseFit.Imaging.Reading.Png;

/// <summary>How a PNG stores its pixels, and their decoding. ImageSharp accepts pixels that end early, and hangs on narrow interlaced ones.</summary>
internal sealed class PngRaster
{
    private const int PaletteType = 3;
    private const int DeflateBestRatio = 1032;

    private static readonly (int X, int Y, int StepX, int StepY)[] Adam7 =
        [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)];

    private readonly InputFile _file;
    private readonly int _samples;
    private readonly SampleType _type;
    private readonly bool _isPalette;
    private readonly bool _isInterlaced;

    public PngRaster(InputFile file, ReadOnlySpan<byte> header)
    {
        if (header is not [_, _, _, _, _, _, _, _, byte bits, byte colour, 0, 0, <= 1 and byte interlace])
        {
            throw file.Corrupt("its header is not that of a PNG");
        }

        (uint width, uint height) = (BinaryPrimitives.ReadUInt32BigEndian(header), BinaryPrimitives.ReadUInt32BigEndian(header[4..]));
        file.CheckSize(width, height);
        (_file, Width, Height, _isPalette, _isInterlaced) = (file, (int)width, (int)height, colour == PaletteType, interlace == 1);
        _type = new SampleType(SampleKind.Unsigned, bits, IsBigEndian: true);
        _samples = colour switch
        {
            0 or PaletteType when bits is 1 or 2 or 4 or 8 => 1,
            0 when bits is 16 => 1,
            4 when bits is 8 or 16 => 2,
            2 when bits is 8 or 16 => 3,
            6 when bits is 8 or 16 => 4,
            _ => throw file.Corrupt($"no PNG has colour type {colour} with {bits} bits"),
        };
        Layout = (_isPalette ? 3 : _samples) switch { 1 => [0], 2 => [0, 3], 3 => [0, 1, 2], _ => [0, 1, 2, 3] };
    }

    /// <summary>Takes the stored bytes of some pixels of one row: <paramref name="count"/> of them, <paramref name="step"/> apart.</summary>
    private delegate void RowTaker(int x, int y, int step, int count, ReadOnlySpan<byte> bytes);

    private delegate void PixelTaker(int x, int y, ReadOnlySpan<double> colour);

    public int Width { get; }

    public int Height { get; }

    public int Highest => _isPalette ? byte.MaxValue : (1 << _type.Bits) - 1;

    /// <summary>For each sample that a user can pick, its place among red, green, blue and alpha.</summary>
    public int[] Layout { get; }

    public byte[] Palette { get; set; } = [];

    /// <summary>The alpha of each colour of the palette, or else the one colour that is transparent.</summary>
    public byte[] Transparency { get; set; } = [];

    public FrameBuilder Decode(Stream compressed, int? channel)
    {
        RequireData(compressed, Width, Height);
        FrameBuilder frame = new(_file, Width, Height, Layout.Length, isColour: Layout.Length >= 3, channel) { Opaque = Layout.Length % 2 == 0 ? Highest : null };
        Inflate(compressed, Width, Height, _isPalette || _isInterlaced || Transparency.Length > 0 ? ByPixel(Take) : (_, y, _, _, bytes) => frame.Fill(y, _type, bytes));
        return frame;

        void Take(int x, int y, ReadOnlySpan<double> colour)
        {
            frame.Uncover(y * Width + x, Highest - colour[3]);
            if (frame.Sample is int sample)
            {
                frame.Set(x, y, colour.Slice(Layout[sample], 1));
            }
            else
            {
                frame.Mix(y * Width + x, colour[0], colour[1], colour[2]);
            }
        }
    }

    public void Paint(Stream compressed, Canvas canvas, (int X, int Y, int Width, int Height) area, bool blends) =>
        Inflate(compressed, area.Width, area.Height, ByPixel((x, y, colour) => canvas.Paint(area.X + x, area.Y + y, colour, blends)));

    public void RequireData(Stream compressed, int width, int height)
    {
        if (RowBytes(width) * height > compressed.Length * DeflateBestRatio)
        {
            throw _file.TooLittleData(width, height);
        }
    }

    /// <summary>Each row starts with the number of its filter.</summary>
    private long RowBytes(int width) => 1 + _type.BytesFor((long)width * _samples);

    private RowTaker ByPixel(PixelTaker take)
    {
        double[] samples = new double[(long)Width * _samples];
        double[] key = new double[!_isPalette && Transparency.Length == 2 * _samples ? _samples : 0];
        new SampleType(SampleKind.Unsigned, 16, IsBigEndian: true).Unpack(Transparency, key);
        return (x, y, step, count, bytes) =>
        {
            _type.Unpack(bytes, samples.AsSpan(0, count * _samples));
            Span<double> colour = stackalloc double[4];
            for (int i = 0; i < count; i++)
            {
                ReadOnlySpan<double> stored = samples.AsSpan(i * _samples, _samples);
                int index = _isPalette ? (int)stored[0] : 0;
                for (int c = 0; c < 3; c++)
                {
                    colour[c] = !_isPalette ? stored[_samples >= 3 ? c : 0]
                        : 3 * index + 2 < Palette.Length ? Palette[3 * index + c] : throw _file.Corrupt("a pixel is not in its palette");
                }

                colour[3] = _isPalette ? (index < Transparency.Length ? Transparency[index] : Highest)
                    : _samples % 2 == 0 ? stored[^1]
                    : stored.SequenceEqual(key) ? 0 : Highest;
                take(x + i * step, y, colour);
            }
        };
    }

    private void Inflate(Stream compressed, int width, int height, RowTaker take)
    {
        try
        {
            compressed.Position = 0;
            using ZLibStream rows = new(compressed, CompressionMode.Decompress, leaveOpen: true);
            foreach ((int x, int top, int stepX, int stepY) in _isInterlaced ? Adam7 : [(0, 0, 1, 1)])
            {
                int count = (width - x + stepX - 1) / stepX;
                byte[] row = _file.Allocate(RowBytes(count));
                byte[] above = new byte[row.Length];
                for (int y = top; y < height && count > 0; y += stepY)
                {
                    _file.Cancellation.ThrowIfCancellationRequested();
                    rows.ReadExactly(row);
                    PngFilters.Undo(row[0], row.AsSpan(1), above.AsSpan(1), (int)_type.BytesFor(_samples));
                    take(x, y, stepX, count, row.AsSpan(1));
                    (row, above) = (above, row);
                }
            }

            // Reading on to the end verifies the stream's checksum.
            if (rows.ReadByte() >= 0)
            {
                throw _file.Corrupt("it holds more pixels than its header says");
            }
        }
        catch (EndOfStreamException)
        {
            throw _file.TooLittleData(width, height);
        }
        catch (Exception error) when (error is InvalidDataException or (IOException and not ImageFileException))
        {
            throw _file.Corrupt("its pixels cannot be decompressed", error);
        }
    }
}
