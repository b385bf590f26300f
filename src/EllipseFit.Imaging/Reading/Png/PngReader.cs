using System.Buffers.Binary;
using System.IO.Compression;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading.Png;

/// <summary>
/// ImageSharp accepts a PNG whose pixels end early, so they are inflated here in any case. Plain rows are then one step
/// from their values, which spares a new shell the time to compile that library. It decodes palettes and interlacing.
/// </summary>
internal sealed class PngReader
{
    private const int Palette = 3;
    private const int DeflateBestRatio = 1032;

    private readonly InputFile _file;
    private readonly int _width;
    private readonly int _height;
    private readonly int _samples;
    private readonly SampleType _type;
    private readonly bool _isPalette;
    private readonly bool _isInterlaced;

    private PngReader(InputFile file, ReadOnlySpan<byte> header)
    {
        if (header is not [_, _, _, _, _, _, _, _, byte bits, byte colour, 0, 0, <= 1 and byte interlace])
        {
            throw file.Corrupt("its header is not that of a PNG");
        }

        (uint width, uint height) = (BinaryPrimitives.ReadUInt32BigEndian(header), BinaryPrimitives.ReadUInt32BigEndian(header[4..]));
        file.CheckSize(width, height);
        (_file, _width, _height, _isPalette, _isInterlaced) = (file, (int)width, (int)height, colour == Palette, interlace == 1);
        _type = new SampleType(SampleKind.Unsigned, bits, IsBigEndian: true);
        _samples = colour switch
        {
            0 or Palette when bits is 1 or 2 or 4 or 8 => 1,
            0 when bits is 16 => 1,
            4 when bits is 8 or 16 => 2,
            2 when bits is 8 or 16 => 3,
            6 when bits is 8 or 16 => 4,
            _ => throw file.Corrupt($"no PNG has colour type {colour} with {bits} bits"),
        };
    }

    public static EllipseImage Read(InputFile file, int? channel)
    {
        PngChunks chunks = new(file);
        PngReader reader = new(file, chunks.Header);
        FrameBuilder frame = reader.Decode(chunks.Compressed, channel);
        bool isConsumer = reader._isPalette || reader._samples >= 3 || reader._type.Bits is > 1 and <= 8;
        return frame.Build(new SampleStorage(0, reader._isPalette ? byte.MaxValue : reader._type.Storage.Highest).WithTone(chunks.Curve, isConsumer));
    }

    private FrameBuilder Decode(Stream compressed, int? channel)
    {
        if (RowBytes(_width) * _height > compressed.Length * DeflateBestRatio)
        {
            throw _file.TooLittleData(_width, _height);
        }

        try
        {
            using ZLibStream rows = new(compressed, CompressionMode.Decompress);
            FrameBuilder frame = _isPalette || _isInterlaced ? DecodeWithLibrary(rows, channel) : DecodePlain(rows, channel);

            // Reading on to the end verifies the stream's checksum.
            return rows.ReadByte() < 0 ? frame : throw _file.Corrupt("it holds more pixels than its header says");
        }
        catch (EndOfStreamException)
        {
            throw _file.TooLittleData(_width, _height);
        }
        catch (Exception error) when (error is InvalidDataException or (IOException and not ImageFileException))
        {
            throw _file.Corrupt("its pixels cannot be decompressed", error);
        }
    }

    /// <summary>Each row starts with the number of its filter.</summary>
    private long RowBytes(int width) => 1 + _type.BytesFor((long)width * _samples);

    private FrameBuilder DecodePlain(Stream rows, int? channel)
    {
        FrameBuilder frame = new(_file, _width, _height, _samples, isColour: _samples >= 3, channel);
        byte[] row = _file.Allocate(RowBytes(_width));
        byte[] above = new byte[row.Length];
        for (int y = 0; y < _height; y++)
        {
            _file.Cancellation.ThrowIfCancellationRequested();
            rows.ReadExactly(row);
            PngFilters.Undo(row[0], row.AsSpan(1), above.AsSpan(1), (int)_type.BytesFor(_samples));
            frame.Fill(frame.Row(y), _type, row.AsSpan(1));
            (row, above) = (above, row);
        }

        return frame;
    }

    private FrameBuilder DecodeWithLibrary(Stream rows, int? channel)
    {
        (int X, int Y, int StepX, int StepY)[] passes = _isInterlaced
            ? [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)]
            : [(0, 0, 1, 1)];
        byte[] row = _file.Allocate(RowBytes(_width));
        foreach ((int x, int top, int stepX, int stepY) in passes)
        {
            for (int y = top; y < _height && x < _width; y += stepY)
            {
                _file.Cancellation.ThrowIfCancellationRequested();
                rows.ReadExactly(row, 0, (int)RowBytes((_width - x + stepX - 1) / stepX));
            }
        }

        int[] layout = (_isPalette ? 3 : _samples) switch { 1 => [0], 2 => [0, 3], 3 => [0, 1, 2], _ => [0, 1, 2, 3] };
        return ImageSharpDecoder.Decode(_file, _width, _height, layout, _isPalette ? 8 : _type.Bits, channel);
    }
}
