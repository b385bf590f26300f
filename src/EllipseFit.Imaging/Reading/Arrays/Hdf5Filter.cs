using System.IO.Compression;
using PureHDF.Filters;

namespace EllipseFit.Imaging.Reading.Arrays;

/// <summary>Deflate, LZF and Zstandard for PureHDF, which has only the first, and lets that expand without bound.</summary>
internal sealed class Hdf5Filter(ushort id, string name) : IH5Filter
{
    public const ushort Deflate = 1, Shuffle = 2, Fletcher = 3, ScaleOffset = 6, Lzf = 32000, Zstandard = 32015;

    // An earlier filter may have added a checksum or a header.
    private const int Slack = 64;

    // Filters are registered for the process, and are told nothing of the data set.
    [ThreadStatic]
    private static (InputFile File, int ShuffledBytes) _reading;

    static Hdf5Filter()
    {
        H5Filter.Register(new Hdf5Filter(Deflate, "deflate"));
        H5Filter.Register(new Hdf5Filter(Fletcher, "fletcher32"));
        H5Filter.Register(new Hdf5Filter(Lzf, "lzf"));
        H5Filter.Register(new Hdf5Filter(Zstandard, "zstd"));
    }

    public ushort FilterId => id;

    public string Name => name;

    private IH5Filter Original => id == Fletcher ? new Fletcher32Filter() : new DeflateFilter();

    /// <param name="shuffledBytes">The size of a value if its bytes were shuffled just before compression; otherwise 1.</param>
    public static void Prepare(InputFile file, int shuffledBytes) => _reading = (file, shuffledBytes);

    public Memory<byte> Filter(FilterInfo info)
    {
        if (!info.Flags.HasFlag(H5FilterFlags.Decompress))
        {
            return Original.Filter(info);
        }

        if (id == Fletcher)
        {
            // The original hands back part of a buffer that PureHDF then lends out again.
            return Original.Filter(info).ToArray();
        }

        InputFile file = _reading.File;
        byte[] input = info.Buffer.ToArray();
        byte[] output = file.Allocate((double)info.ChunkSize + Slack);
        int length = id == Lzf ? ExpandLzf(input, output)
            : Decompression.Expand(file, id == Deflate ? new ZLibStream(new MemoryStream(input), CompressionMode.Decompress) : Decompression.OpenZstandard(input), output, out _);
        if (id == Lzf && length != info.ChunkSize && input.Length == info.ChunkSize)
        {
            // LZF leaves out a chunk that it cannot shrink. PureHDF misreads the mark that says so, and skips the filter before it.
            (int size, int count) = (_reading.ShuffledBytes, input.Length / _reading.ShuffledBytes);
            return Enumerable.Range(0, input.Length).Select(i => input[i % size * count + i / size]).ToArray();
        }

        return length >= 0 && length < output.Length ? output.AsMemory(0, length) : throw file.Corrupt("its pixels cannot be decompressed");
    }

    public uint[] GetParameters(uint[] chunkDimensions, uint typeSize, Dictionary<string, object>? options) => Original.GetParameters(chunkDimensions, typeSize, options);

    /// <summary>Runs of plain bytes, and copies of earlier output. Gives the length, or −1 for anything else.</summary>
    private static int ExpandLzf(byte[] input, byte[] output)
    {
        (int read, int written) = (0, 0);
        while (read < input.Length)
        {
            int control = input[read++];
            bool isCopy = control >= 32;
            int length = isCopy ? (control >> 5) + 2 : control + 1;
            if (read + (!isCopy ? length : length == 9 ? 2 : 1) > input.Length)
            {
                return -1;
            }

            length += isCopy && length == 9 ? input[read++] : 0;
            int from = isCopy ? written - ((control & 31) << 8) - input[read++] - 1 : 0;
            if (from < 0 || written + length > output.Length)
            {
                return -1;
            }

            for (int i = 0; i < length; i++)
            {
                output[written++] = isCopy ? output[from + i] : input[read++];
            }
        }

        return written;
    }
}
