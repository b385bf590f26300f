namespace EllipseFit.Imaging.Reading.Fits;

/// <summary>An image that is kept as compressed tiles, one in each row of a table (FITS 4.0, section 10.1).</summary>
internal sealed class FitsTiles
{
    // Deflate reaches 1032 bytes for each of its own, and Rice 85 pixels.
    private const int MostPixelsPerByte = 1032;

    private readonly InputFile _file;
    private readonly FitsHeader _header;
    private readonly FitsTable _table;
    private readonly long[] _axes;
    private readonly long[] _sides;
    private readonly SampleType _type;
    private readonly string _codec;
    private (long Row, double[] Values) _latest = (-1, []);

    public FitsTiles(InputFile file, FitsHeader header, long[] axes, SampleType type)
    {
        (_file, _header, _axes, _type, _codec) = (file, header, axes, type, header.Text("ZCMPTYPE") ?? "unnamed");
        if (_codec is not ("RICE_1" or "RICE_ONE" or "GZIP_1" or "GZIP_2" or "NOCOMPRESS"))
        {
            throw file.Unsupported(ForeignFormats.Refusal($"a FITS file with {_codec} compression", "Unpack it with funpack"));
        }

        _table = new(file, header);
        _sides = [.. axes.Select((length, axis) => Math.Clamp(header.Count($"ZTILE{axis + 1}", axis == 0 ? length : 1), 1, length))];
        if (axes.Select((_, axis) => (double)TilesAlong(axis)).Aggregate((a, b) => a * b) != _table.RowCount)
        {
            throw file.Corrupt("its table has not one row for each tile");
        }

        if (_sides.Skip(2).Aggregate((double)axes[0] * axes[1], (a, b) => a * b) > (double)MostPixelsPerByte * Math.Min(_table.HeapBytes, file.Length))
        {
            throw file.TooLittleData(axes[0], axes[1]);
        }
    }

    /// <summary>The values as a plain image would store them, but that undefined ones are NaN.</summary>
    public FrameBuilder Decode(long plane, int? channel)
    {
        // A tile may reach through several planes. This finds the plane's first tile, and the plane's place in it.
        (long row, long stride, long layer, long layers) = (0, TilesAlong(0) * TilesAlong(1), 0, 1);
        for (int axis = 2; axis < _axes.Length; plane /= _axes[axis++])
        {
            (long tile, long within) = Math.DivRem(plane % _axes[axis], _sides[axis]);
            (row, stride) = (row + tile * stride, stride * TilesAlong(axis));
            (layer, layers) = (layer + within * layers, layers * Math.Min(_sides[axis], _axes[axis] - tile * _sides[axis]));
        }

        _file.CheckSize(_sides[0], _sides[1] * layers);
        FrameBuilder frame = new(_file, (int)_axes[0], (int)_axes[1], 1, isColour: false, channel);
        for (int top = 0; top < _axes[1]; top += (int)_sides[1])
        {
            for (int left = 0; left < _axes[0]; left += (int)_sides[0], row++)
            {
                (int width, int height) = ((int)Math.Min(_sides[0], _axes[0] - left), (int)Math.Min(_sides[1], _axes[1] - top));
                _latest = _latest.Row == row ? _latest : (row, ReadTile(row, (int)(width * height * layers)));
                for (int y = 0; y < height; y++)
                {
                    frame.Set(left, top + y, _latest.Values.AsSpan((int)(layer * height + y) * width, width));
                }
            }
        }

        return frame;
    }

    private long TilesAlong(int axis) => (_axes[axis] - 1) / _sides[axis] + 1;

    private double? Setting(string name, long row) => _table.Number(name, row) ?? _header.Number(name);

    private double Parameter(string name, double fallback) =>
        Enumerable.Range(1, 9).Where(i => _header.Text($"ZNAME{i}")?.ToUpperInvariant() == name).Select(i => _header.Number($"ZVAL{i}")).FirstOrDefault() ?? fallback;

    private double[] ReadTile(long row, int count)
    {
        double[] values = new double[count];
        byte[] block = _table.Bytes("COMPRESSED_DATA", row);

        // A tile that could not be quantised is kept as it was, in another column.
        if (block is [])
        {
            byte[] packed = _table.Bytes("GZIP_COMPRESSED_DATA", row);
            Unpack(packed is [] ? _table.Bytes("UNCOMPRESSED_DATA", row) : Inflate(packed, count), _type.Kind, values, isShuffled: false);
            return values;
        }

        double? scale = _header.Text("ZQUANTIZ") == "NONE" ? null : Setting("ZSCALE", row);
        SampleKind kind = scale is not null && _type.Kind == SampleKind.Float ? SampleKind.Signed : _type.Kind;
        if (!_codec.StartsWith("RICE", StringComparison.Ordinal))
        {
            Unpack(_codec == "NOCOMPRESS" ? block : Inflate(block, count), kind, values, isShuffled: _codec == "GZIP_2");
        }
        else if (kind == SampleKind.Float || !RiceCodes.TryExpand(block, (int)Parameter("BYTEPIX", 4), (int)Parameter("BLOCKSIZE", 32), values))
        {
            throw _file.Corrupt("its pixels cannot be decompressed");
        }

        double? blank = kind == SampleKind.Float ? null : Setting("ZBLANK", row);
        for (int i = 0; blank is not null && i < count; i++)
        {
            values[i] = values[i] == blank ? double.NaN : values[i];
        }

        if (scale is double step)
        {
            Quantization.Undo(values, step, Setting("ZZERO", row) ?? 0, _header.Text("ZQUANTIZ"), row + _header.Count("ZDITHER0", 1) - 1, _type);
        }

        return values;
    }

    private Span<byte> Inflate(byte[] block, int count)
    {
        byte[] bytes = _file.Allocate((double)count * Math.Max(4, _type.Bits / 8));
        return bytes.AsSpan(0, Decompression.Gzip(_file, block, bytes));
    }

    /// <summary>Writers differ in how wide they make whole numbers, so the length tells.</summary>
    /// <param name="isShuffled">The highest bytes of all values come first, then the next, and so on.</param>
    private void Unpack(ReadOnlySpan<byte> bytes, SampleKind kind, double[] values, bool isShuffled)
    {
        (int size, int rest) = Math.DivRem(bytes.Length, values.Length);
        if (rest != 0 || size is not (1 or 2 or 4 or 8) || size < Math.Min(4, _type.Bits / 8))
        {
            throw _file.TooLittleData(_axes[0], _axes[1]);
        }

        byte[] ordered = isShuffled ? new byte[bytes.Length] : [];
        for (int i = 0; i < ordered.Length; i++)
        {
            ordered[i] = bytes[i % size * values.Length + i / size];
        }

        new SampleType(kind, 8 * size, IsBigEndian: true).Unpack(isShuffled ? ordered : bytes, values);
    }
}
