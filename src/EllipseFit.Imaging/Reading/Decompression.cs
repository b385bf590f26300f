using System.IO.Compression;
using ZstdSharp;

namespace EllipseFit.Imaging.Reading;

/// <summary>Expands a block into room of a known size, so that no block can claim more.</summary>
internal static class Decompression
{
    /// <summary>The output must be filled. What follows may be the padding of a last strip.</summary>
    public static void Zstandard(InputFile file, byte[] block, Span<byte> output)
    {
        if (Expand(file, OpenZstandard(block), output, out _) < output.Length)
        {
            throw file.Corrupt("its pixels cannot be decompressed (they end early)");
        }
    }

    /// <summary>How many bytes the block holds, which must all fit.</summary>
    public static int Gzip(InputFile file, byte[] block, Span<byte> output)
    {
        // CFITSIO reads both of Deflate's wrappings.
        MemoryStream input = new(block);
        int length = Expand(file, block is [0x1F, ..] ? new GZipStream(input, CompressionMode.Decompress) : new ZLibStream(input, CompressionMode.Decompress), output, out bool hasMore);
        return hasMore ? throw file.Corrupt("it holds more pixels than its header says") : length;
    }

    public static Stream OpenZstandard(byte[] block) => new DecompressionStream(new MemoryStream(block));

    /// <summary>Fills the output as far as the stream goes, and closes it.</summary>
    public static int Expand(InputFile file, Stream expanded, Span<byte> output, out bool hasMore)
    {
        using Stream stream = expanded;
        try
        {
            // Reading on to the end verifies the checksum.
            int length = stream.ReadAtLeast(output, output.Length, throwOnEndOfStream: false);
            hasMore = stream.ReadByte() >= 0;
            return length;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw file.Corrupt("its pixels cannot be decompressed", error);
        }
    }
}
