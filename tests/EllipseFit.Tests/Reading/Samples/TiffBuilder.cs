using System.IO.Compression;
using System.Text;
using EllipseFit.Imaging.Reading;
using EllipseFit.Imaging.Reading.Tiff;

namespace EllipseFit.Tests.Reading;

/// <summary>Makes TIFF files of any layout, sound or not, without the product's writer.</summary>
internal sealed class TiffBuilder(bool isBigEndian = false, bool isBig = false)
{
    private readonly List<byte> _bytes = [.. isBigEndian ? "MM"u8 : "II"u8];
    private readonly int _offsetSize = isBig ? 8 : 4;
    private int _linkAt;

    public List<int> DirectoryOffsets { get; } = [];

    /// <summary>Pages of 4×2 bytes, each filled with its own number. The first gets the tags.</summary>
    public static byte[] Stack(int count, params (TiffField, object)[] tags)
    {
        TiffBuilder builder = new();
        for (int page = 0; page < count; page++)
        {
            builder.Add(4, 2, [[.. Enumerable.Repeat((byte)page, 8)]], page == 0 ? tags : []);
        }

        return builder.ToArray();
    }

    public static byte[] Deflate(byte[] bytes)
    {
        using MemoryStream output = new();
        using (ZLibStream stream = new(output, CompressionLevel.Fastest))
        {
            stream.Write(bytes);
        }

        return output.ToArray();
    }

    /// <summary>One row of bit patterns, as a file holds it after the given predictor.</summary>
    public static byte[] PackRow(ulong[] patterns, SampleType type, int samples = 1, int predictor = 1)
    {
        ulong[] values = [.. patterns.Select((value, i) => predictor == 2 && i >= samples ? value - patterns[i - samples] : value)];
        string bits = string.Concat(values.Select(value => value.ToString("B64", null)[^type.Bits..]));
        byte[] bytes = [.. bits.Chunk(8).Select(digits => Convert.ToByte(new string(digits).PadRight(8, '0'), 2))];
        int size = type.Bits / 8;
        if (predictor == 3)
        {
            byte[] planes = [.. Enumerable.Range(0, size).SelectMany(plane => bytes.Where((_, i) => i % size == plane))];
            return [.. planes.Select((value, i) => (byte)(i >= samples ? value - planes[i - samples] : value))];
        }

        return type.IsBigEndian || type.Bits % 8 != 0 ? bytes : [.. bytes.Chunk(size).SelectMany(Enumerable.Reverse)];
    }

    /// <summary>Adds a directory, its values and then its chunks. A tag's value is a number, numbers, a fraction, text or bytes.</summary>
    public TiffBuilder Add(long width, long height, byte[][] chunks, params (TiffField Field, object Value)[] tags)
    {
        if (_linkAt == 0)
        {
            _bytes.AddRange(isBig ? [.. Number(43, 2), .. Number(8, 2), 0, 0] : Number(42, 2));
            _linkAt = _bytes.Count;
            _bytes.AddRange(Number(0, _offsetSize));
        }

        bool isTiled = tags.Any(tag => tag.Field == TiffField.TileWidth);
        long[] offsets = new long[chunks.Length];
        (TiffField Field, object Value)[] defaults =
        [
            (TiffField.ImageWidth, width), (TiffField.ImageLength, height), (TiffField.BitsPerSample, 8), (TiffField.Photometric, 1),
            (isTiled ? TiffField.TileOffsets : TiffField.StripOffsets, offsets),
            (isTiled ? TiffField.TileByteCounts : TiffField.StripByteCounts, chunks.Select(chunk => (long)chunk.Length).ToArray()),
        ];
        (TiffField Field, object Value)[] all = [.. tags.Concat(defaults.Where(tag => tags.All(given => given.Field != tag.Field))).OrderBy(tag => tag.Field)];
        for (int i = 0, at = _bytes.Count + Directory(all).Length; i < chunks.Length; at += chunks[i++].Length)
        {
            offsets[i] = at;
        }

        Link(_bytes.Count);
        DirectoryOffsets.Add(_bytes.Count);
        _linkAt = _bytes.Count + (isBig ? 8 : 2) + all.Length * (4 + 2 * _offsetSize);
        _bytes.AddRange([.. Directory(all), .. chunks.SelectMany(chunk => chunk)]);
        return this;
    }

    /// <summary>Sets where the last directory says that the next one is.</summary>
    public TiffBuilder Link(long offset)
    {
        Number(offset, _offsetSize).CopyTo(System.Runtime.InteropServices.CollectionsMarshal.AsSpan(_bytes)[_linkAt..]);
        return this;
    }

    public TiffBuilder Append(byte[] bytes)
    {
        _bytes.AddRange(bytes);
        return this;
    }

    public byte[] ToArray() => [.. _bytes];

    private byte[] Directory((TiffField Field, object Value)[] tags)
    {
        List<byte> entries = [.. Number(tags.Length, isBig ? 8 : 2)];
        List<byte> values = [];
        int valuesAt = _bytes.Count + entries.Count + tags.Length * (4 + 2 * _offsetSize) + _offsetSize;
        foreach ((TiffField field, object value) in tags)
        {
            (int type, int size, byte[] bytes) = value switch
            {
                string text => (2, 1, Encoding.UTF8.GetBytes(text + "\0")),
                byte[] raw => (7, 1, raw),
                int number => (3, 2, Number(number, 2)),
                long number => (4, 4, Number(number, 4)),
                int[] numbers => (3, 2, [.. numbers.SelectMany(number => Number(number, 2))]),
                long[] numbers => (4, 4, [.. numbers.SelectMany(number => Number(number, 4))]),
                _ => (5, 8, (byte[])[.. Number((long)Math.Round((double)value * 1e4), 4), .. Number(10_000, 4)]),
            };
            entries.AddRange([.. Number((int)field, 2), .. Number(type, 2), .. Number(bytes.Length / size, _offsetSize)]);
            entries.AddRange(bytes.Length <= _offsetSize ? [.. bytes, .. new byte[_offsetSize - bytes.Length]] : Number(valuesAt + values.Count, _offsetSize));
            values.AddRange(bytes.Length <= _offsetSize ? [] : bytes);
        }

        return [.. entries, .. Number(0, _offsetSize), .. values];
    }

    private byte[] Number(long value, int size) => [.. Enumerable.Range(0, size).Select(i => (byte)(value >> (8 * (isBigEndian ? size - 1 - i : i))))];
}
