namespace EllipseFit.Imaging.Reading.Jpeg;

/// <summary>
/// Counts the blocks in a JPEG's scans without decoding them. A decoder paints the blocks that a scan lacks grey, which
/// happens when a camera drops data but still ends the file properly, or when the header claims too large a size.
/// </summary>
internal sealed class JpegScans(InputFile file)
{
    private const int LongestCode = 16;
    private const int AcTables = 4;

    // For each 16 bits that may come next: the code's length in the high byte and its symbol in the low one.
    private readonly ushort[]?[] _tables = new ushort[]?[2 * AcTables];
    private ReadOnlyMemory<byte> _data;
    private int _at;
    private ulong _bits;
    private int _bitCount;

    public int RestartInterval { get; set; }

    public void DefineTables(ReadOnlySpan<byte> segment)
    {
        while (!segment.IsEmpty)
        {
            Require(segment.Length > LongestCode && (segment[0] & 0xEC) == 0);
            ushort[] table = _tables[(segment[0] >> 4) * AcTables + (segment[0] & 3)] = new ushort[1 << LongestCode];
            (int symbol, int filled) = (1 + LongestCode, 0);
            for (int length = 1; length <= LongestCode; length++)
            {
                for (int i = 0, span = 1 << (LongestCode - length); i < segment[length]; i++, filled += span)
                {
                    Require(symbol < segment.Length && filled + span <= table.Length);
                    table.AsSpan(filled, span).Fill((ushort)(length << 8 | segment[symbol++]));
                }
            }

            segment = segment[symbol..];
        }
    }

    public void Check(JpegFrame frame, ReadOnlySpan<byte> header, ReadOnlyMemory<byte> data)
    {
        Require(header.Length >= 6 && header.Length == 4 + 2 * header[0]);

        // The later scans of a progressive file only refine blocks that its first scans have set.
        if (frame.IsProgressive && (header[^3] != 0 || header[^1] >> 4 != 0))
        {
            return;
        }

        List<(ushort[] Dc, ushort[]? Ac)> blocks = [];
        int units = frame.CountUnits(1, 1);
        for (int i = 0; i < header[0]; i++)
        {
            (int id, int tables) = (header[1 + 2 * i], header[2 + 2 * i]);
            JpegComponent? component = Array.Find(frame.Components, component => component.Id == id && !component.IsScanned);
            Require(component is not null && (tables & 0xCC) == 0);
            component!.IsScanned = true;
            units = header[0] == 1 ? frame.CountUnits(component.Across, component.Down) : units;
            (ushort[], ushort[]?) block = (Table(tables >> 4), frame.IsProgressive ? null : Table(AcTables + (tables & 3)));
            blocks.AddRange(Enumerable.Repeat(block, header[0] == 1 ? 1 : component.Across * component.Down));
        }

        (_data, _at, _bitCount) = (data, 0, 0);
        for (int unit = 0; unit < units; unit++)
        {
            file.Cancellation.ThrowIfCancellationRequested();
            bool isWhole = unit == 0 || RestartInterval == 0 || unit % RestartInterval != 0 || Restart(unit / RestartInterval - 1);
            foreach ((ushort[] dc, ushort[]? ac) in blocks)
            {
                isWhole = isWhole && SkipBlock(_data.Span, dc, ac);
            }

            if (!isWhole)
            {
                throw file.TooLittleData(frame.Width, frame.Height);
            }
        }
    }

    private ushort[] Table(int index) => _tables[index]
        ?? throw file.Unsupported(ForeignFormats.Refusal("a JPEG without Huffman tables, like a Motion JPEG frame", "Convert it to PNG, for example with ffmpeg"));

    private void Require(bool isValid)
    {
        if (!isValid)
        {
            throw file.Corrupt("a JPEG table or scan header is malformed");
        }
    }

    private bool Restart(int index)
    {
        ReadOnlySpan<byte> data = _data.Span;
        while (_at < data.Length && data[_at] is 0xFF or 0)
        {
            _at++;
        }

        _bitCount = 0;
        return _at < data.Length && data[_at++] == 0xD0 + index % 8;
    }

    private bool SkipBlock(ReadOnlySpan<byte> data, ushort[] dc, ushort[]? ac)
    {
        const int endOfBlock = 0;
        int symbol = SkipCoefficient(data, dc);
        for (int index = 1; ac is not null && index < 64 && symbol >= 0; index += 1 + (symbol >> 4))
        {
            symbol = SkipCoefficient(data, ac);
            if (symbol == endOfBlock)
            {
                break;
            }
        }

        return symbol >= 0;
    }

    /// <summary>Passes a code and the value bits that it announces. Gives its symbol, or −1 where the data fails.</summary>
    private int SkipCoefficient(ReadOnlySpan<byte> data, ushort[] table)
    {
        // In coded data a zero follows each 0xFF; anything else makes it a marker.
        while (_bitCount <= 48 && _at < data.Length && (data[_at] != 0xFF || (_at + 1 < data.Length && data[_at + 1] == 0)))
        {
            _bits = _bits << 8 | data[_at];
            _bitCount += 8;
            _at += data[_at] == 0xFF ? 2 : 1;
        }

        int entry = table[(int)(_bits << (64 - _bitCount) >> (64 - LongestCode))];
        _bitCount -= (entry >> 8) + (entry & 15);
        return entry == 0 || _bitCount < 0 ? -1 : entry & 0xFF;
    }
}
