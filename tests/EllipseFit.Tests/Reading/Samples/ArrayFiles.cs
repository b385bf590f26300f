using System.IO.Compression;
using PureHDF;
using static EllipseFit.Tests.Reading.SampleFiles;

namespace EllipseFit.Tests.Reading;

/// <summary>Small files of the formats that hold plain arrays.</summary>
internal static class ArrayFiles
{
    public static byte[] Count(int length) => [.. Enumerable.Range(0, length).Select(i => (byte)i)];

    public static byte[] Npy(string type, string shape, byte[] data, bool isFortran = false, int version = 1)
    {
        string header = $"{{'descr': '{type}', 'fortran_order': {isFortran}, 'shape': ({shape}), }}\n";
        return [0x93, .. "NUMPY"u8, (byte)version, 0, .. LittleEndian(header.Length, version == 1 ? 2 : 4), .. Latin1(header), .. data];
    }

    /// <param name="fields">Whole numbers and floats at their offsets, beside a width of 3, a height of 2 and the mark.</param>
    public static byte[] Mrc(int mode, int sections, byte[] data, bool isBigEndian = false, params (int At, object Value)[] fields)
    {
        byte[] header = new byte[1024];
        "MAP "u8.CopyTo(header.AsSpan(208));
        foreach ((int at, object value) in fields.Prepend((0, 3)).Prepend((4, 2)).Prepend((8, sections)).Prepend((12, mode)).Prepend((64, 1)).Prepend((68, 2)))
        {
            int bits = value is float real ? BitConverter.SingleToInt32Bits(real) : (int)value;
            (isBigEndian ? BigEndian(bits) : LittleEndian(bits)).CopyTo(header, at);
        }

        return [.. header, .. data];
    }

    /// <summary>A FITS file whose table has one row for each of the tiles.</summary>
    public static byte[] TiledFits(string cards, params byte[][] tiles)
    {
        byte[] rows = [.. tiles.SelectMany((tile, i) => (byte[])[.. BigEndian(tile.Length), .. BigEndian(tiles.Take(i).Sum(earlier => earlier.Length))])];
        string table = $"XTENSION='BINTABLE' BITPIX=8 NAXIS=2 NAXIS1=8 NAXIS2={tiles.Length} PCOUNT={tiles.Sum(tile => tile.Length)} TFIELDS=1 TTYPE1='COMPRESSED_DATA' TFORM1='1PB(9)'";
        return [.. Fits(PlainFormatTests.Primary), .. Fits($"{table} ZIMAGE=T {cards}", [.. rows, .. tiles.SelectMany(tile => tile)])];
    }

    /// <param name="split">For each block of 32, how many low bits are kept as they are: −1 for equal values, or the most for no coding.</param>
    public static byte[] Rice(long[] values, int bytes, Func<int, int> split)
    {
        (int bits, int headBits, int most) = bytes switch { 1 => (8, 3, 6), 2 => (16, 4, 14), _ => (32, 5, 25) };
        static string Bits(long value, int count) => value.ToString("B64", null)[(64 - count)..];
        string Code(int i, int low)
        {
            long difference = (values[i] - values[Math.Max(0, i - 1)]) << (64 - bits) >> (64 - bits);
            long folded = difference < 0 ? -2 * difference - 1 : 2 * difference;
            return (i % 32 == 0 ? Bits(low + 1, headBits) : "") + (low < 0 ? "" : low == most ? Bits(folded, bits) : new string('0', (int)(folded >> low)) + "1" + Bits(folded, low));
        }

        string all = Bits(values[0], bits) + string.Concat(values.Select((_, i) => Code(i, Math.Min(most, split(i / 32)))));
        return [.. all.Chunk(8).Select(digits => Convert.ToByte(new string(digits).PadRight(8, '0'), 2))];
    }

    public static byte[] Gzip(params byte[] bytes)
    {
        using MemoryStream output = new();
        using (GZipStream stream = new(output, CompressionLevel.Fastest))
        {
            stream.Write(bytes);
        }

        return output.ToArray();
    }

    public static byte[] Hdf5(H5File file, params ushort[] filters)
    {
        using MemoryStream stream = new();
        file.Write(stream, new H5WriteOptions(Filters: [.. filters.Select(filter => new PureHDF.Filters.H5Filter(filter))], PreferCompactDatasetLayout: false));
        return stream.ToArray();
    }

    /// <summary>
    /// HDF5's first layout, which h5py writes by default and PureHDF cannot: a group with a table of symbols. It holds 3×2
    /// big-endian numbers, and a soft link to itself.
    /// </summary>
    public static byte[] EarlyHdf5(byte[] data)
    {
        const int root = 96, tree = 136, heap = 184, names = 216, node = 232, image = 320, values = 424;
        static byte[] Words(params long[] words) => [.. words.SelectMany(word => LittleEndian(word, 8))];
        static byte[] Message(int type, byte[] body) => [(byte)type, 0, (byte)body.Length, 0, 0, 0, 0, 0, .. body];
        static byte[] Header(params byte[][] messages) =>
            [1, 0, (byte)messages.Length, 0, 1, 0, 0, 0, .. Words(messages.Sum(message => message.Length)), .. messages.SelectMany(message => message)];
        return
        [
            0x89, .. "HDF\r\n\u001a\n"u8, 0, 0, 0, 0, 0, 8, 8, 0, 4, 0, 16, 0, 0, 0, 0, 0, .. Words(0, -1, values + data.Length, -1, 0, root, 1, tree, heap),
            .. Header(Message(0x11, Words(tree, heap))),
            .. "TREE"u8, 0, 0, 1, 0, .. Words(-1, -1, 0, node, 8),
            .. "HEAP"u8, 0, 0, 0, 0, .. Words(16, -1, names),
            .. "\0image\0\0loop\0\0\0\0"u8,
            .. "SNOD"u8, 1, 0, 2, 0, .. Words(1, image, 0, 0, 0, 8, -1, 2, 8, 0),
            .. Header(Message(1, Words(0x0201, 2, 3)), Message(3, [0x10, 1, 0, 0, 2, 0, 0, 0, 0, 0, 16, 0, 0, 0, 0, 0]), Message(8, [3, 1, .. Words(values, data.Length), 0, 0, 0, 0, 0, 0])),
            .. data,
        ];
    }
}
