namespace EllipseFit.Imaging.Reading.Gif;

/// <summary>GIF's kind of LZW: codes of up to 12 bits, lowest bit first.</summary>
internal static class GifCodes
{
    private const int MostBits = 12;

    // A code of 12 bits stands for fewer than 4096 pixels.
    private const int BestRatio = 2731;

    /// <summary>The palette index of each pixel, in the order of storage.</summary>
    public static byte[] Expand(InputFile file, byte[] codes, int codeSize, int width, int height)
    {
        if (codeSize is < 1 or > 8)
        {
            throw file.Corrupt($"no GIF has a code size of {codeSize}");
        }

        file.CheckSize(width, height);
        if (width * height > (double)BestRatio * codes.Length)
        {
            throw file.TooLittleData(width, height);
        }

        // Every entry of the table is a run that the output already holds.
        byte[] output = file.Allocate(width * height);
        (int Start, int Length)[] table = new (int, int)[1 << MostBits];
        int clear = 1 << codeSize;
        (int entries, int bits, int previous) = (clear + 2, codeSize + 1, 0);
        (int buffer, int buffered, int read) = (0, 0, 0);
        for (int written = 0; written < output.Length;)
        {
            for (; buffered < bits; buffered += 8)
            {
                buffer |= (read < codes.Length ? codes[read++] : throw file.TooLittleData(width, height)) << buffered;
            }

            int code = buffer & ((1 << bits) - 1);
            (buffer, buffered) = (buffer >> bits, buffered - bits);
            if (code == clear)
            {
                file.Cancellation.ThrowIfCancellationRequested();
                (entries, bits, previous) = (clear + 2, codeSize + 1, 0);
                continue;
            }

            if (previous > 0 && entries < table.Length)
            {
                table[entries++] = (written - previous, previous + 1);
            }

            if (code == clear + 1 || code >= entries)
            {
                throw code >= entries ? file.Corrupt("its pixels cannot be decompressed") : file.TooLittleData(width, height);
            }

            // A run may end in the first byte of its own copy, so it goes byte by byte.
            previous = code < clear ? 1 : table[code].Length;
            for (int i = 0; i < previous && written < output.Length; i++)
            {
                output[written++] = code < clear ? (byte)code : output[table[code].Start + i];
            }

            bits += entries >= 1 << bits && bits < MostBits ? 1 : 0;
        }

        return output;
    }
}
