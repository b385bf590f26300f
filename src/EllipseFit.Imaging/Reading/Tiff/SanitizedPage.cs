namespace EllipseFit.Imaging.Reading.Tiff;

/// <summary>
/// A copy of one compressed page as a little-endian classic TIFF, with only the checked tags that its codec needs.
/// Given the file itself, LibTiff would allocate whatever a damaged tag claims, and misread big-endian BigTIFF.
/// </summary>
internal static class SanitizedPage
{
    private const int HeaderLength = 8;
    private const ushort Short = 3, Long = 4, Undefined = 7;

    public static MemoryStream Copy(InputFile file, TiffLayout layout)
    {
        long[] counts = new long[layout.ChunkCount];
        long[] offsets = new long[layout.ChunkCount];
        double end = HeaderLength;
        double decoded = 0;
        for (int chunk = 0; chunk < counts.Length; chunk++)
        {
            counts[chunk] = layout.Compression.IsNone ? (long)layout.ChunkBytes(chunk) : layout.ByteCounts[chunk];
            (offsets[chunk], end, decoded) = ((long)end, end + counts[chunk], decoded + layout.ChunkBytes(chunk));
        }

        // Blank tiles may share their bytes, but not to this extent.
        if (end > file.Length + 2 * decoded)
        {
            throw file.Corrupt("its strips or tiles overlap");
        }

        byte[] directory = WriteDirectory(ListTags(file, layout, offsets, counts), (long)end);
        byte[] bytes = file.Allocate(end + directory.Length);
        MemoryStream stream = new(bytes);
        BinaryWriter header = new(stream);
        header.Write("II*\0"u8);
        header.Write((uint)end);
        for (int chunk = 0; chunk < counts.Length; chunk++)
        {
            file.Read(layout.Offsets[chunk], bytes.AsSpan((int)offsets[chunk], (int)counts[chunk]), "its pixels");
        }

        directory.CopyTo(bytes, (int)end);
        stream.Position = 0;
        return stream;
    }

    /// <summary>In order of their numbers. The predictor is left out, since <see cref="TiffPredictor"/> undoes it.</summary>
    private static List<(TiffField Field, ushort Type, long[] Values)> ListTags(InputFile file, TiffLayout layout, long[] offsets, long[] counts)
    {
        TiffDirectory source = layout.Directory;
        List<(TiffField Field, ushort Type, long[] Values)> tags =
        [
            (TiffField.ImageWidth, Long, [layout.Width]),
            (TiffField.ImageLength, Long, [layout.Height]),
            (TiffField.BitsPerSample, Short, [layout.Type.Bits]),
            (TiffField.Compression, Short, [source.Integer(TiffField.Compression, 1)]),
            (TiffField.Photometric, Short, [layout.IsJpegYCbCr ? 6 : 1]),
            (TiffField.FillOrder, Short, [source.Integer(TiffField.FillOrder, 1) == 2 ? 2 : 1]),
            (TiffField.SamplesPerPixel, Short, [layout.Samples]),
            (TiffField.PlanarConfiguration, Short, [layout.IsPlanar ? 2 : 1]),
            (layout.IsTiled ? TiffField.TileLength : TiffField.RowsPerStrip, Long, [layout.ChunkHeight]),
            (layout.IsTiled ? TiffField.TileOffsets : TiffField.StripOffsets, Long, offsets),
            (layout.IsTiled ? TiffField.TileByteCounts : TiffField.StripByteCounts, Long, counts),
        ];
        if (layout.IsTiled)
        {
            tags.Add((TiffField.TileWidth, Long, [layout.ChunkWidth]));
        }

        if (source.Has(TiffField.FaxOptions))
        {
            tags.Add((TiffField.FaxOptions, Long, [source.Integer(TiffField.FaxOptions, 0)]));
        }

        if (layout.Compression.IsJpeg && source.Has(TiffField.JpegTables))
        {
            byte[] tables = source.IsCutOff(TiffField.JpegTables) ? throw file.Truncated("its JPEG tables") : source.Bytes(TiffField.JpegTables).ToArray();
            tags.Add((TiffField.JpegTables, Undefined, Array.ConvertAll(tables, value => (long)value)));
        }

        if (layout.IsJpegYCbCr && source.Integers(TiffField.YCbCrSubsampling) is [>= 1 and <= 4, >= 1 and <= 4] factors)
        {
            tags.Add((TiffField.YCbCrSubsampling, Short, factors));
        }

        tags.Sort((a, b) => a.Field - b.Field);
        return tags;
    }

    private static byte[] WriteDirectory(List<(TiffField Field, ushort Type, long[] Values)> tags, long offset)
    {
        using MemoryStream bytes = new();
        using BinaryWriter writer = new(bytes);
        long end = 2 + 12 * tags.Count + 4;
        bytes.SetLength(end);
        writer.Write((ushort)tags.Count);
        for (int i = 0; i < tags.Count; i++)
        {
            (TiffField field, ushort type, long[] values) = tags[i];
            int size = type switch { Short => 2, Long => 4, _ => 1 };
            bytes.Position = 2 + 12 * i;
            writer.Write((ushort)field);
            writer.Write(type);
            writer.Write(values.Length);
            if (values.Length * size > 4)
            {
                writer.Write((uint)(offset + bytes.Length));
                bytes.Position = bytes.Length;
            }

            for (int at = 0; at < values.Length * size; at++)
            {
                writer.Write((byte)(values[at / size] >> (8 * (at % size))));
            }
        }

        return bytes.ToArray();
    }
}
