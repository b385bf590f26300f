using System.Text;

namespace EllipseFit.Imaging.Reading.Tiff;

/// <summary>One page's tags. A value is read only when asked for, and only after the file is known to hold it.</summary>
internal sealed class TiffDirectory
{
    private const string Part = "a page's directory";

    private readonly InputFile _file;
    private readonly byte[] _entries;
    private readonly int _offsetSize;

    public TiffDirectory(InputFile file, long offset, bool isBigEndian, bool isBig)
    {
        (_file, Offset, IsBigEndian, _offsetSize) = (file, offset, isBigEndian, isBig ? 8 : 4);
        int countSize = isBig ? 8 : 2;
        long count = ToNumber(file.Read(offset, countSize, Part));
        if (count is < 1 or > ushort.MaxValue)
        {
            throw file.Corrupt($"the directory at byte {offset} has {count} entries");
        }

        _entries = file.Read(offset + countSize, count * EntrySize, Part);
        long linkAt = offset + countSize + _entries.Length;
        Next = file.Holds(linkAt, _offsetSize) ? ToNumber(file.Read(linkAt, _offsetSize, Part)) : file.Length;
        for (int at = 0; at < _entries.Length; at += EntrySize)
        {
            IsCut |= !IsWhole(at);
        }
    }

    public long Offset { get; }

    /// <summary>The next directory's offset: 0 after the last, and the file's length where the link is cut off.</summary>
    public long Next { get; }

    public bool IsBigEndian { get; }

    /// <summary>The value of some tag lies beyond the end of the file.</summary>
    public bool IsCut { get; }

    private int EntrySize => 4 + 2 * _offsetSize;

    /// <summary>Another directory of the same file.</summary>
    public TiffDirectory At(long offset) => new(_file, offset, IsBigEndian, isBig: _offsetSize == 8);

    public bool Has(TiffField field) => Find(field) >= 0;

    public long Count(TiffField field) => Find(field) is >= 0 and int at ? CountAt(at) : 0;

    public long Integer(TiffField field, long fallback) => Integers(field) is [long first, ..] ? first : fallback;

    /// <summary>One small number that the pixels do not depend on: 0 where it is absent or malformed.</summary>
    public long Hint(TiffField field) => Find(field) is >= 0 and int at && CountAt(at) == 1 && TypeAt(at) is 1 or 3 or 4 ? Integer(field, 0) : 0;

    /// <summary>Empty where the tag is absent.</summary>
    public long[] Integers(TiffField field)
    {
        int at = Find(field);
        if (at < 0)
        {
            return [];
        }

        if (TypeAt(at) is not (1 or 3 or 4 or 6 or 8 or 9 or 13 or 16 or 17 or 18))
        {
            throw _file.Corrupt($"its {field} is not a whole number");
        }

        ReadOnlySpan<byte> bytes = ValueAt(at);
        int size = SizeOf(TypeAt(at));
        long[] values = new long[bytes.Length / size];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = ToNumber(bytes.Slice(i * size, size));
        }

        return values;
    }

    /// <summary>Null where the tag is absent, cut off or not a fraction.</summary>
    public double? Fraction(TiffField field) => Find(field) is >= 0 and int at && TypeAt(at) == 5 && Bytes(field) is { Length: 8 } bytes
        ? (double)ToNumber(bytes[..4]) / ToNumber(bytes[4..])
        : null;

    /// <summary>Empty where the tag is absent or cut off.</summary>
    public ReadOnlySpan<byte> Bytes(TiffField field) => Find(field) is >= 0 and int at && IsWhole(at) ? ValueAt(at) : [];

    /// <summary>Each whole value of a text tag. Micro-Manager writes two descriptions.</summary>
    public List<string> Texts(TiffField field)
    {
        List<string> texts = [];
        for (int at = Find(field); at >= 0 && texts.Count < 2; at = Find(field, at + EntrySize))
        {
            if (IsWhole(at))
            {
                ReadOnlySpan<byte> bytes = ValueAt(at);
                texts.Add((System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1).GetString(bytes).TrimEnd('\0'));
            }
        }

        return texts;
    }

    public bool IsCutOff(TiffField field) => Find(field) is >= 0 and int at && !IsWhole(at);

    /// <summary>0 for a type that TIFF does not define, which readers must pass over.</summary>
    private static int SizeOf(int type) => type switch
    {
        1 or 2 or 6 or 7 => 1,
        3 or 8 => 2,
        4 or 9 or 11 or 13 => 4,
        5 or 10 or 12 or 16 or 17 or 18 => 8,
        _ => 0,
    };

    private int Find(TiffField field, int from = 0)
    {
        for (int at = from; at < _entries.Length; at += EntrySize)
        {
            if (ShortAt(at) == (int)field)
            {
                return at;
            }
        }

        return -1;
    }

    private int ShortAt(int at) => IsBigEndian ? _entries[at] << 8 | _entries[at + 1] : _entries[at + 1] << 8 | _entries[at];

    private int TypeAt(int at) => ShortAt(at + 2);

    private long CountAt(int at) => ToNumber(_entries.AsSpan(at + 4, _offsetSize));

    private double LengthAt(int at) => (double)CountAt(at) * SizeOf(TypeAt(at));

    private ReadOnlySpan<byte> SlotAt(int at) => _entries.AsSpan(at + 4 + _offsetSize, _offsetSize);

    private bool IsWhole(int at) => LengthAt(at) <= _offsetSize || _file.Holds(ToNumber(SlotAt(at)), LengthAt(at));

    private ReadOnlySpan<byte> ValueAt(int at) => LengthAt(at) <= _offsetSize
        ? SlotAt(at)[..(int)LengthAt(at)]
        : _file.Read(ToNumber(SlotAt(at)), (long)Math.Min(LengthAt(at), _file.Length + 1), Part);

    private long ToNumber(ReadOnlySpan<byte> bytes) => (long)Math.Min(SampleType.ReadUnsigned(bytes, IsBigEndian), long.MaxValue / 4);
}
