using EllipseFit.Imaging.Reading.Facts;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading.Tiff;

/// <summary>Assembles a page's strips, tiles and planes into a frame.</summary>
internal sealed class TiffPixels(InputFile file) : IDisposable
{
    // Raw strips are read this much at a time, so that one huge strip needs no buffer of its size.
    private const int RawBlockBytes = 1 << 16;

    private readonly byte[][] _buffers = [[], [], []];
    private TiffDecompressor? _decompressor;

    /// <param name="shift">How far beyond the directory's offsets the pixels lie.</param>
    public EllipseImage Decode(TiffLayout layout, long shift, int? channel)
    {
        if (channel is null && !layout.HasGreyValue)
        {
            throw file.Unsupported("its colours are neither grey nor RGB (CMYK or Lab, for example). Choose a channel, or convert it to RGB");
        }

        layout.RequireData(shift);
        bool isInDoubt = TiffPredictor.IsInDoubt(layout);
        long predictor = layout.Compression.HasPredictor || isInDoubt ? layout.Directory.Integer(TiffField.Predictor, TiffPredictor.None) : TiffPredictor.None;
        EllipseImage image = Assemble(layout, shift, channel, predictor);
        return isInDoubt && Assemble(layout, shift, channel, TiffPredictor.None) is var stored && TiffPredictor.IsStale(stored, image) ? stored : image;
    }

    public void Dispose() => _decompressor?.Dispose();

    private EllipseImage Assemble(TiffLayout layout, long shift, int? channel, long predictor)
    {
        FrameBuilder frame = new(file, layout.Width, layout.Height, layout.Samples, layout.IsColour, channel) { Opaque = layout.Opaque };
        bool isRaw = layout.IsRaw;
        int blockRows = isRaw ? (int)Math.Max(1, RawBlockBytes / layout.RowBytes) : layout.ChunkHeight;
        int firstPlane = layout.IsPlanar ? frame.Sample ?? 0 : 0;
        int planeCount = layout.IsPlanar && frame.Sample is null ? 3 : 1;
        for (int chunk = 0; chunk < layout.ChunksPerPlane; chunk++)
        {
            (int left, int top) = (chunk % layout.ChunksAcross * layout.ChunkWidth, chunk / layout.ChunksAcross * layout.ChunkHeight);
            int rows = Math.Min(layout.ChunkHeight, layout.Height - top);
            for (int row = 0; row < rows; row += blockRows)
            {
                int count = Math.Min(blockRows, rows - row);
                for (int plane = 0; plane < planeCount; plane++)
                {
                    int index = chunk + (firstPlane + plane) * layout.ChunksPerPlane;
                    double length = isRaw ? count * layout.RowBytes : layout.ChunkBytes(index);
                    Span<byte> bytes = Buffer(plane, length).AsSpan(0, (int)length);
                    if (isRaw)
                    {
                        file.Read(layout.Offsets[index] + shift + row * layout.RowBytes, bytes, "its pixels");
                    }
                    else if (layout.Compression.IsZstandard)
                    {
                        Decompression.Zstandard(file, file.Read(layout.Offsets[index], layout.ByteCounts[index], "its pixels"), bytes);
                    }
                    else
                    {
                        Decompress(layout, index, _buffers[plane]);
                    }

                    TiffPredictor.Undo(file, layout, predictor, bytes);
                }

                Place(layout, frame, left, top + row, count);
            }
        }

        return frame.Build(layout.Type.Storage.WithTone(DeclaredCurve(layout), isConsumer: layout.IsColour));
    }

    private static ToneCurve? DeclaredCurve(TiffLayout layout)
    {
        TiffDirectory directory = layout.Directory;
        bool isCurved = layout.Compression.IsJpeg
            || (directory.Has(TiffField.IccProfile) && !IccProfile.IsLinear(directory.Bytes(TiffField.IccProfile)))
            || (directory.Has(TiffField.TransferFunction) && !HasStraightTransfer(layout));
        return isCurved ? ToneCurve.Srgb : directory.Has(TiffField.IccProfile) || directory.Has(TiffField.TransferFunction) ? ToneCurve.Linear : null;
    }

    /// <summary>The tag holds one table, or one for each colour, with an entry for each stored value.</summary>
    private static bool HasStraightTransfer(TiffLayout layout) =>
        layout.Directory.Integers(TiffField.TransferFunction)
            .Select(value => (double)value)
            .Chunk(1 << Math.Min(layout.Type.Bits, 16))
            .All(table => IccProfile.IsRamp(table));

    private void Decompress(TiffLayout layout, int chunk, byte[] buffer) => (_decompressor ??= new TiffDecompressor(file)).Read(layout, chunk, buffer);

    private byte[] Buffer(int plane, double length) => _buffers[plane].Length >= length ? _buffers[plane] : _buffers[plane] = file.Allocate(length);

    private void Place(TiffLayout layout, FrameBuilder frame, int left, int top, int rows)
    {
        int width = Math.Min(layout.ChunkWidth, layout.Width - left);
        double[] planes = layout.IsPlanar ? new double[(frame.Sample is null ? 3 : 1) * width] : [];
        for (int row = 0; row < rows; row++)
        {
            file.Cancellation.ThrowIfCancellationRequested();
            int at = (int)(row * layout.RowBytes);
            if (!layout.IsPlanar)
            {
                frame.Fill(left, top + row, width, layout.Type, _buffers[0].AsSpan(at));
                continue;
            }

            for (int plane = 0; plane * width < planes.Length; plane++)
            {
                layout.Type.Unpack(_buffers[plane].AsSpan(at), planes.AsSpan(plane * width, width));
            }

            if (frame.Sample is not null)
            {
                frame.Set(left, top + row, planes);
                continue;
            }

            for (int x = 0; x < width; x++)
            {
                frame.Mix((top + row) * layout.Width + left + x, planes[x], planes[width + x], planes[2 * width + x]);
            }
        }
    }
}
