namespace EllipseFit.Imaging.Reading.Tiff;

/// <summary>How a page's pixels are stored: in chunks, which are strips or tiles, of one plane or of each sample's own.</summary>
internal sealed class TiffLayout
{
    private const int Rgb = 2, Palette = 3, YCbCr = 6, ColourFilter = 32803;
    private const int UnassociatedAlpha = 2;

    private readonly InputFile _file;
    private readonly long _photometric;

    public TiffLayout(InputFile file, TiffDirectory directory)
    {
        (long width, long height) = (directory.Integer(TiffField.ImageWidth, 0), directory.Integer(TiffField.ImageLength, 0));
        file.CheckSize(width, height);
        (_file, Directory, Width, Height) = (file, directory, (int)width, (int)height);
        Compression = TiffCompression.Of(file, directory.Integer(TiffField.Compression, 1));
        _photometric = directory.Integer(TiffField.Photometric, 1);
        Samples = Bounded(TiffField.SamplesPerPixel, 1, ushort.MaxValue);
        IsPlanar = Samples > 1 && Bounded(TiffField.PlanarConfiguration, 1, 2) == 2;
        Type = ReadType();
        IsTiled = directory.Has(TiffField.TileWidth);
        ChunkWidth = IsTiled ? Bounded(TiffField.TileWidth, 0, 1 << 28) : Width;
        ChunkHeight = IsTiled ? Bounded(TiffField.TileLength, 0, 1 << 28)
            : directory.Integer(TiffField.RowsPerStrip, 0) is > 0 and long rows ? (int)Math.Min(rows, Height) : Height;
        Offsets = directory.Integers(directory.Has(TiffField.TileOffsets) ? TiffField.TileOffsets : TiffField.StripOffsets);
        ByteCounts = directory.Integers(directory.Has(TiffField.TileByteCounts) ? TiffField.TileByteCounts : TiffField.StripByteCounts);
        CheckFeatures();
    }

    public TiffDirectory Directory { get; }

    public int Width { get; }

    public int Height { get; }

    public int Samples { get; }

    public SampleType Type { get; }

    public TiffCompression Compression { get; }

    public bool IsPlanar { get; }

    public bool IsTiled { get; }

    public int ChunkWidth { get; }

    public int ChunkHeight { get; }

    public long[] Offsets { get; }

    public long[] ByteCounts { get; }

    /// <summary>LibTiff turns these into red, green and blue.</summary>
    public bool IsJpegYCbCr => _photometric == YCbCr && Compression.IsJpeg && !IsPlanar;

    public bool IsColour => Samples >= 3 && (_photometric == Rgb || IsJpegYCbCr);

    /// <summary>The highest alpha, where a grey value or a colour is followed by an alpha that it has not been multiplied by.</summary>
    public int? Opaque => !IsPlanar && Samples == (IsColour ? 4 : 2) && Type.Storage is { Lowest: 0, Highest: <= ushort.MaxValue and double top }
        && Directory.Integers(TiffField.ExtraSamples) is [UnassociatedAlpha] ? (int)top : null;

    public bool IsPalette => _photometric == Palette;

    public bool IsMosaic => Samples == 1 && (_photometric == ColourFilter || Directory.Has(TiffField.CfaPattern));

    /// <summary>False for CMYK and Lab, where no sample or mix of them is proportional to light.</summary>
    public bool HasGreyValue => _photometric is <= 4 or YCbCr or ColourFilter or 34892;

    /// <summary>The rows can be read straight from the file.</summary>
    public bool IsRaw => Compression.IsNone && Directory.Integer(TiffField.FillOrder, 1) == 1;

    public int ChunksAcross => (Width - 1) / ChunkWidth + 1;

    public int ChunksPerPlane => ChunksAcross * ((Height - 1) / ChunkHeight + 1);

    public int SamplesPerChunkPixel => IsPlanar ? 1 : Samples;

    public long RowBytes => Type.BytesFor((long)ChunkWidth * SamplesPerChunkPixel);

    public long ChunkCount => (long)ChunksPerPlane * (IsPlanar ? Samples : 1);

    /// <summary>A tile is always whole, but the last strip is not.</summary>
    public double ChunkBytes(int chunk) =>
        (double)RowBytes * (IsTiled ? ChunkHeight : Math.Min(ChunkHeight, Height - chunk % ChunksPerPlane * ChunkHeight));

    /// <summary>The length of the pixels if they are one raw run of bytes, or else null.</summary>
    public long? ContiguousBytes()
    {
        if (!IsRaw || IsTiled)
        {
            return null;
        }

        double length = 0;
        for (int chunk = 0; chunk < ChunkCount; length += ChunkBytes(chunk++))
        {
            if (Offsets[chunk] != Offsets[0] + length)
            {
                return null;
            }
        }

        return (long)length;
    }

    /// <summary>Makes sure that the file holds data for every pixel, before memory is set aside for them.</summary>
    /// <param name="shift">How far beyond the directory's offsets the pixels lie.</param>
    public void RequireData(long shift)
    {
        for (int chunk = 0; chunk < ChunkCount; chunk++)
        {
            double stored = ByteCounts.Length == 0 ? ChunkBytes(chunk) : ByteCounts[chunk];
            if (Offsets[chunk] == 0 || !(stored * Compression.BestRatio >= ChunkBytes(chunk)))
            {
                throw _file.TooLittleData(Width, Height);
            }

            _file.Require(Offsets[chunk] + shift, Compression.IsNone ? ChunkBytes(chunk) : stored, "its pixels");
        }
    }

    private int Bounded(TiffField field, int fallback, int highest) => Directory.Integer(field, fallback) is >= 1 and long value && value <= highest
        ? (int)value
        : throw _file.Corrupt($"its {field} is out of range");

    private SampleType ReadType()
    {
        long bits = Uniform(TiffField.BitsPerSample);
        return Uniform(TiffField.SampleFormat) switch
        {
            1 or 4 when bits is >= 1 and <= 64 => new(SampleKind.Unsigned, (int)bits, Directory.IsBigEndian),
            2 when bits is >= 1 and <= 64 => new(SampleKind.Signed, (int)bits, Directory.IsBigEndian),
            3 when bits is 16 or 32 or 64 => new(SampleKind.Float, (int)bits, Directory.IsBigEndian),
            5 or 6 => throw Refuse("complex samples"),
            long format => throw Refuse($"{bits}-bit samples of format {format}"),
        };
    }

    private long Uniform(TiffField field)
    {
        long[] values = Directory.Integers(field);
        for (int i = 1; i < Math.Min(values.Length, Samples); i++)
        {
            if (values[i] != values[0])
            {
                throw Refuse("samples of different types");
            }
        }

        return values.Length == 0 ? 1 : values[0];
    }

    private void CheckFeatures()
    {
        if (Directory.Integer(TiffField.ImageDepth, 1) != 1)
        {
            throw Refuse("a volume in one page");
        }

        if (_photometric == YCbCr && Samples > 1 && !IsJpegYCbCr && Directory.Integers(TiffField.YCbCrSubsampling) is not [1, 1])
        {
            throw Refuse("subsampled YCbCr colour");
        }

        if (Offsets.Length < ChunkCount || (ByteCounts.Length < ChunkCount && !(ByteCounts.Length == 0 && Compression.IsNone)))
        {
            throw _file.TooLittleData(Width, Height);
        }
    }

    private ImageFileException Refuse(string feature) =>
        _file.Unsupported(ForeignFormats.Refusal($"a TIFF with {feature}", "Save it again as a plain grey or RGB TIFF"));
}
