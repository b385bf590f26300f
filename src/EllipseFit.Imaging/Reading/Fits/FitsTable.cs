using System.Globalization;

namespace EllipseFit.Imaging.Reading.Fits;

/// <summary>The cells of a binary table: single numbers, and arrays that lie in the heap after it.</summary>
internal sealed class FitsTable
{
    private const string Part = "its compressed pixels";

    private readonly InputFile _file;
    private readonly Dictionary<string, (long Offset, char Kind, char Element)> _columns = [];
    private readonly long _start;
    private readonly long _rowBytes;
    private readonly double _heap;
    private readonly double _end;

    public FitsTable(InputFile file, FitsHeader header)
    {
        (_file, _start, _rowBytes, RowCount) = (file, header.DataOffset, header.Count("NAXIS1"), header.Count("NAXIS2"));
        file.Require(_start, (double)_rowBytes * RowCount, Part);
        HeapBytes = header.Count("PCOUNT", 0);
        _heap = _start + (double)header.Count("THEAP", _rowBytes * RowCount);
        _end = _start + (double)_rowBytes * RowCount + HeapBytes;
        long offset = 0;
        for (int column = 1; column <= header.Count("TFIELDS"); column++)
        {
            // A count, which may be left out, a letter for the type, and for an array the letter of its elements.
            string form = header.Text($"TFORM{column}") + "  ";
            int digits = form.AsSpan().IndexOfAnyExceptInRange('0', '9');
            long count = digits == 0 ? 1 : digits < 10 ? int.Parse(form.AsSpan(0, digits), CultureInfo.InvariantCulture) : throw Malformed();
            if (count == 1)
            {
                _columns.TryAdd(header.Text($"TTYPE{column}")?.ToUpperInvariant() ?? "", (offset, form[digits], form[digits + 1]));
            }

            offset += form[digits] switch { 'X' => (count + 7) / 8, 'P' or 'C' => 8 * count, 'Q' or 'M' => 16 * count, char letter => TypeOf(letter).BytesFor(count) };
        }

        if (offset != _rowBytes || offset == 0)
        {
            throw Malformed();
        }
    }

    public long RowCount { get; }

    public long HeapBytes { get; }

    /// <summary>Null where there is no such column.</summary>
    public double? Number(string name, long row)
    {
        if (!_columns.TryGetValue(name, out (long Offset, char Kind, char Element) column))
        {
            return null;
        }

        Span<double> value = [0];
        SampleType type = TypeOf(column.Kind);
        type.Unpack(_file.Read(_start + row * _rowBytes + column.Offset, type.BytesFor(1), Part), value);
        return value[0];
    }

    /// <summary>Empty where there is no such column.</summary>
    public byte[] Bytes(string name, long row)
    {
        if (!_columns.TryGetValue(name, out (long Offset, char Kind, char Element) column))
        {
            return [];
        }

        Span<double> place = [0, 0];
        SampleType pointer = new(SampleKind.Unsigned, column.Kind switch { 'P' => 32, 'Q' => 64, _ => throw Malformed() }, IsBigEndian: true);
        pointer.Unpack(_file.Read(_start + row * _rowBytes + column.Offset, pointer.BytesFor(2), Part), place);
        double length = place[0] * TypeOf(column.Element).BytesFor(1);
        return length == 0 ? []
            : _heap + place[1] + length <= _end ? _file.Read((long)(_heap + place[1]), (long)length, Part)
            : throw _file.Corrupt("a tile lies outside its table");
    }

    private SampleType TypeOf(char letter) => letter switch
    {
        'B' or 'L' or 'A' => new(SampleKind.Unsigned, 8),
        'I' or 'J' or 'K' => new(SampleKind.Signed, 16 << (letter - 'I'), IsBigEndian: true),
        'E' or 'D' => new(SampleKind.Float, letter == 'E' ? 32 : 64, IsBigEndian: true),
        _ => throw Malformed(),
    };

    private ImageFileException Malformed() => _file.Corrupt("the columns of its table are not those that FITS allows");
}
