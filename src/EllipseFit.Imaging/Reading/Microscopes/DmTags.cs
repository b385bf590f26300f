using System.Text;

namespace EllipseFit.Imaging.Reading.Microscopes;

/// <summary>
/// The tree of tags in a Digital Micrograph file, as paths such as <c>ImageList/1/ImageData/DataType</c>. Its structure is
/// big-endian, with counts of 4 bytes in DM3 and 8 in DM4; its values have the byte order that the header names.
/// </summary>
internal sealed class DmTags
{
    private const byte Group = 20, Data = 21;
    private const int Structure = 15, Text = 18, List = 20;
    private const int DeepestGroup = 64, LongestDefinition = 4096;
    private const string Part = "its tags";

    private readonly InputFile _file;
    private readonly int _countSize;
    private readonly Dictionary<string, Value> _values = [];
    private long _position;

    public DmTags(InputFile file)
    {
        _file = file;
        _countSize = Take(4) == 4 ? 8 : 4;
        Take(_countSize);
        IsBigEndian = Take(4) == 0;
        ReadGroup("", 0);
    }

    public bool IsBigEndian { get; }

    /// <summary>The version, the length, the byte order, and the two flags that start a group.</summary>
    public static bool Recognizes(ReadOnlySpan<byte> head) => head switch
    {
        [0, 0, 0, 3, _, _, _, _, 0, 0, 0, <= 1, <= 1, <= 1, ..] or [0, 0, 0, 4, 0, 0, _, _, _, _, _, _, 0, 0, 0, <= 1, <= 1, <= 1, ..] => true,
        _ => head is [0, 0, 0, 3 or 4, ..] && head.Length < 18,
    };

    public Value? Find(string path) => _values.GetValueOrDefault(path);

    public double? Number(string path) => Numbers(path, 1) is [double value] ? value : null;

    /// <summary>Text is a list of UTF-16 units.</summary>
    public string Letters(string path) => string.Concat(Numbers(path, 64).Select(unit => (char)unit));

    /// <summary>The numbers in a group whose tags have no names.</summary>
    public IEnumerable<double> Series(Func<int, string> path) => Enumerable.Range(0, int.MaxValue).Select(i => Number(path(i))).TakeWhile(value => value is not null).Select(value => value!.Value);

    private double[] Numbers(string path, int most)
    {
        if (Find(path) is not { Type: SampleType type } value || value.Bytes > type.BytesFor(most))
        {
            return [];
        }

        double[] numbers = new double[value.Bytes / type.BytesFor(1)];
        type.Unpack(_file.Read(value.Offset, value.Bytes, Part), numbers);
        return numbers;
    }

    private byte[] TakeBytes(long count) => _file.Read((_position += count) - count, count, Part);

    private long Take(int size) => (long)Math.Min(SampleType.ReadUnsigned(TakeBytes(size), isBigEndian: true), long.MaxValue / 4);

    /// <param name="path">Null for a group that says nothing of the pixels, which is walked but not kept.</param>
    private void ReadGroup(string? path, int depth)
    {
        _position += 2;
        for (long index = 0, count = depth < DeepestGroup ? Take(_countSize) : throw Malformed(); index < count; index++)
        {
            long kind = Take(1);
            string name = Encoding.Latin1.GetString(TakeBytes(Take(2))) is [_, ..] given ? given : $"{index}";
            long length = _countSize == 8 ? Take(8) : 0;
            bool isWanted = path is not null && depth switch { 0 => name is "ImageList" or "Thumbnails", 2 => name is "ImageData" or "ImageIndex", _ => depth < 8 };
            if (kind is not (Group or Data))
            {
                throw Malformed();
            }
            else if (!isWanted && length > 0)
            {
                _file.Require(_position, length, Part);
                _position += length;
            }
            else if (kind == Group)
            {
                ReadGroup(isWanted ? $"{path}{name}/" : null, depth + 1);
            }
            else if (ReadValue() is var value && isWanted)
            {
                _values[path + name] = value;
            }
        }
    }

    private Value ReadValue()
    {
        long count = TakeBytes(4).AsSpan().SequenceEqual("%%%%"u8) ? Take(_countSize) : throw Malformed();
        long[] definition = count <= LongestDefinition ? [.. Enumerable.Range(0, (int)count).Select(_ => Take(_countSize))] : throw Malformed();
        double bytes = SizeOf(definition);
        _file.Require(_position, bytes, Part);
        Value value = new(_position, (long)bytes, definition switch { [long code] => TypeOf(code), [List, long code, _] => TypeOf(code), _ => null });
        _position += value.Bytes;
        return value;
    }

    /// <summary>A structure gives its name's length, its number of fields, and for each a name's length and a type.</summary>
    private double SizeOf(ReadOnlySpan<long> definition) => definition switch
    {
        [Text, long length] => length,
        [Structure, _, long count, .. var fields] when fields.Length == 2 * count => fields.ToArray().Where((_, i) => i % 2 == 1).Sum(code => SizeOf([code])),
        [List, .. var element, long count] when element.Length > 0 => SizeOf(element) * count,
        [long code] when TypeOf(code) is SampleType type => type.BytesFor(1),
        _ => throw Malformed(),
    };

    private SampleType? TypeOf(long code) => code switch
    {
        2 or 3 => new(SampleKind.Signed, code == 2 ? 16 : 32, IsBigEndian),
        4 or 5 => new(SampleKind.Unsigned, code == 4 ? 16 : 32, IsBigEndian),
        6 or 7 => new(SampleKind.Float, code == 6 ? 32 : 64, IsBigEndian),
        8 or 9 or 10 => new(SampleKind.Unsigned, 8),
        11 or 12 => new(code == 11 ? SampleKind.Signed : SampleKind.Unsigned, 64, IsBigEndian),
        _ => null,
    };

    private ImageFileException Malformed() => _file.Corrupt($"the tag before byte {_position} is not one of Digital Micrograph's");

    /// <param name="Type">Of a number or a list of numbers; otherwise null.</param>
    internal sealed record Value(long Offset, long Bytes, SampleType? Type);
}
