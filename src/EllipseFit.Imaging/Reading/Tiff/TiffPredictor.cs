using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading.Tiff;

/// <summary>Undoes TIFF's predictors for every sample size and byte order, where LibTiff covers only some.</summary>
internal static class TiffPredictor
{
    public const int None = 1;

    private const int Horizontal = 2, FloatingPoint = 3;

    /// <summary>
    /// Whether a page names a predictor that its compression has no use for. Some programs apply it all the same, and others
    /// have only copied the tag from a compressed file.
    /// </summary>
    public static bool IsInDoubt(TiffLayout layout) =>
        layout.Compression is { HasPredictor: false, IsJpeg: false, BestRatio: < double.PositiveInfinity }
        && layout.Directory.Hint(TiffField.Predictor) is long predictor
        && (predictor == Horizontal || (predictor == FloatingPoint && layout.Type.Kind == SampleKind.Float));

    /// <summary>Summing the values of a finished picture makes it far rougher. Equal values in a row are the differences of a ramp.</summary>
    public static bool IsStale(EllipseImage stored, EllipseImage summed) =>
        Roughness(stored) is ( > 0 and double across, double down) && Roughness(summed) is var (x, y) && !(x + y <= 2 * (across + down));

    public static void Undo(InputFile file, TiffLayout layout, long predictor, Span<byte> chunk)
    {
        if (predictor == None)
        {
            return;
        }

        if (predictor is not (Horizontal or FloatingPoint) || (predictor == FloatingPoint && layout.Type.Bits % 8 != 0))
        {
            throw file.Unsupported(ForeignFormats.Refusal($"a TIFF with predictor {predictor} on {layout.Type.Bits}-bit samples", "Save it again without a predictor"));
        }

        int size = layout.Type.Bits / 8;
        byte[] planes = predictor == FloatingPoint ? new byte[layout.RowBytes] : [];
        for (int at = 0; at < chunk.Length; at += (int)layout.RowBytes)
        {
            file.Cancellation.ThrowIfCancellationRequested();
            Span<byte> row = chunk.Slice(at, (int)layout.RowBytes);
            if (layout.Type.Bits % 8 != 0)
            {
                AccumulateBits(row, layout.Type.Bits, (long)layout.ChunkWidth * layout.SamplesPerChunkPixel, layout.SamplesPerChunkPixel);
                continue;
            }

            Accumulate(row, predictor == Horizontal ? size : 1, layout.SamplesPerChunkPixel, layout.Type.IsBigEndian);
            if (predictor == FloatingPoint)
            {
                row.CopyTo(planes);
                Interleave(planes, row, size, layout.Type.IsBigEndian);
            }
        }
    }

    /// <summary>The summed steps to the left and upwards, without the first column, which holds no differences.</summary>
    private static (double Across, double Down) Roughness(EllipseImage image)
    {
        (double across, double down) = (0, 0);
        PixelBuffer pixels = image.Values;
        for (int i = 0; i < pixels.Length; i++)
        {
            if (i % image.Width >= 2)
            {
                across += Step(pixels[i], pixels[i - 1]);
                down += i < image.Width ? 0 : Step(pixels[i], pixels[i - image.Width]);
            }
        }

        return (across, down);

        static double Step(double value, double neighbour) => double.IsFinite(value - neighbour) ? Math.Abs(value - neighbour) : 0;
    }

    /// <summary>The same for samples that fill no whole number of bytes, bit by bit.</summary>
    private static void AccumulateBits(Span<byte> row, int bits, long count, int samples)
    {
        for (long start = (long)samples * bits; start < count * bits; start += bits)
        {
            for (long at = start + bits - 1, sum = 0; at >= start; at--)
            {
                long before = at - (long)samples * bits;
                int own = row[(int)(at >> 3)] >> (int)(~at & 7) & 1;
                sum = (sum >> 1) + own + (row[(int)(before >> 3)] >> (int)(~before & 7) & 1);
                row[(int)(at >> 3)] ^= (byte)((own ^ (sum & 1)) << (int)(~at & 7));
            }
        }
    }

    /// <summary>Adds to each number the same sample of the pixel before, byte by byte with a carry.</summary>
    private static void Accumulate(Span<byte> row, int size, int samples, bool isBigEndian)
    {
        int stride = size * samples;
        (int lowest, int direction) = isBigEndian ? (size - 1, -1) : (0, 1);
        for (int start = stride; start < row.Length; start += size)
        {
            for (int i = 0, at = start + lowest, sum = 0; i < size; i++, at += direction)
            {
                sum = (sum >> 8) + row[at] + row[at - stride];
                row[at] = (byte)sum;
            }
        }
    }

    /// <summary>The floating-point predictor stores all the highest bytes of a row first, then the next, and so on.</summary>
    private static void Interleave(ReadOnlySpan<byte> planes, Span<byte> row, int size, bool isBigEndian)
    {
        int count = row.Length / size;
        for (int plane = 0; plane < size; plane++)
        {
            int place = isBigEndian ? plane : size - 1 - plane;
            for (int i = 0; i < count; i++)
            {
                row[i * size + place] = planes[plane * count + i];
            }
        }
    }
}
