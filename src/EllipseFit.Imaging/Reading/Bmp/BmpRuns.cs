namespace EllipseFit.Imaging.Reading.Bmp;

/// <summary>
/// The run-length codes of a bitmap. ImageSharp lets the padding of one row spill into the next, and paints the pixels that
/// the codes skip. A file that skips any is refused here.
/// </summary>
internal sealed class BmpRuns(InputFile file, byte[] codes, int width, int height, int bits)
{
    private const int EndOfRow = 0, EndOfImage = 1, Skip = 2;

    private delegate void Painter(int x, int y, int index);

    /// <param name="palette">Blue, green, red and a spare byte for each index.</param>
    public FrameBuilder Decode(byte[] palette, bool isTopDown, int? channel)
    {
        // A dry run proves that the codes fill the frame before memory is set aside for it.
        Walk(null);
        FrameBuilder frame = new(file, width, height, 3, isColour: true, channel);
        double[][] colours = [.. palette.Chunk(4).Where(entry => entry.Length == 4).Take(1 << bits).Select(entry => new double[] { entry[2], entry[1], entry[0] })];
        Walk((x, y, index) => frame.Fill(
            x, isTopDown ? y : height - 1 - y, index < colours.Length ? colours[index] : throw file.Corrupt("a pixel is not in its palette")));
        return frame;
    }

    private void Walk(Painter? paint)
    {
        (long x, int y) = (0, 0);
        for (int at = 0; at + 2 <= codes.Length;)
        {
            file.Cancellation.ThrowIfCancellationRequested();
            (int repeats, int code) = (codes[at++], codes[at++]);
            if (repeats > 0 || code > Skip)
            {
                // One byte to repeat, or else that many pixels, padded to an even number of bytes.
                int count = repeats > 0 ? repeats : code;
                for (int i = 0; paint is not null && i < count && x + i < width && y < height; i++)
                {
                    int pair = repeats > 0 ? code : codes[at + i * bits / 8];
                    paint((int)x + i, y, bits == 8 ? pair : i % 2 == 0 ? pair >> 4 : pair & 15);
                }

                x += count;
                at += repeats > 0 ? 0 : (count * bits + 15) / 16 * 2;
            }
            else if (code == EndOfImage && y + (x >= width ? 1 : 0) >= height)
            {
                return;
            }
            else
            {
                (x, y) = code == EndOfRow && x >= width ? (0, y + 1) : throw file.Corrupt($"its run-length codes leave some of its {width}×{height} pixels undefined");
            }
        }

        throw file.Truncated("its pixels");
    }
}
