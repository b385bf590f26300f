namespace EllipseFit.Imaging.Reading.Tiff;

/// <summary>Undoes TIFF's predictors for every sample size and byte order, where LibTiff covers only some.</summary>
internal static class TiffPredictor
{
    private const int None = 1, Horizontal = 2, FloatingPoint = 3;

    public static void Undo(InputFile file, TiffLayout layout, Span<byte> chunk)
    {
        long predictor = layout.Compression.HasPredictor ? layout.Directory.Integer(TiffField.Predictor, None) : None;
        if (predictor == None)
        {
            return;
        }

        if (predictor is not (Horizontal or FloatingPoint) || layout.Type.Bits % 8 != 0)
        {
            throw file.Unsupported(ForeignFormats.Refusal($"a TIFF with predictor {predictor} on {layout.Type.Bits}-bit samples", "Save it again without a predictor"));
        }

        int size = layout.Type.Bits / 8;
        byte[] planes = predictor == FloatingPoint ? new byte[layout.RowBytes] : [];
        for (int at = 0; at < chunk.Length; at += (int)layout.RowBytes)
        {
            file.Cancellation.ThrowIfCancellationRequested();
            Span<byte> row = chunk.Slice(at, (int)layout.RowBytes);
            Accumulate(row, predictor == Horizontal ? size : 1, layout.SamplesPerChunkPixel, layout.Type.IsBigEndian);
            if (predictor == FloatingPoint)
            {
                row.CopyTo(planes);
                Interleave(planes, row, size, layout.Type.IsBigEndian);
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
