using System.Text;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Reading;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Writing;

/// <summary>
/// Writes images as the pages of one TIFF, in constant memory. Other programs open a stack only if its pages share one
/// sample type, which the last image may still widen, so pages wait in a scratch file until <see cref="Commit"/>.
/// </summary>
internal sealed class TiffStackWriter : IDisposable
{
    private const int BlockLength = 8192;

    private readonly AtomicFile _file;
    private readonly BinaryWriter _waiting;
    private readonly byte[] _block = new byte[BlockLength * sizeof(double)];
    private ExactSamples _samples = ExactSamples.None;
    private long _pixelCount;
    private long _descriptionBytes;

    public TiffStackWriter(string path, bool overwrite)
    {
        _file = new AtomicFile(path, overwrite);
        try
        {
            _waiting = new BinaryWriter(_file.CreateScratch());
        }
        catch
        {
            _file.Dispose();
            throw;
        }
    }

    public int Count { get; private set; }

    /// <summary>A file that could pass this length becomes a BigTIFF.</summary>
    public long ClassicLimit { get; init; } = uint.MaxValue;

    public void Add(EllipseImage image, CancellationToken cancellation = default)
    {
        double[] pixels = image.Values.AsDoubles();
        ExactSamples samples = ExactSamples.Of(pixels);
        SampleType type = samples.Narrowest;
        byte[] description = PageDescription.Of(image).ToBytes();
        byte[] fitted = image.Fitted is null ? [] : FittedValuesTag.ToBytes(image.Fitted);
        PixelScale? scale = image.Calibration?.ConvertTo("mm");
        _waiting.Write(image.Width);
        _waiting.Write(image.Height);
        _waiting.Write(10 / scale?.PixelWidth ?? 0);
        _waiting.Write(10 / scale?.PixelHeight ?? 0);
        _waiting.Write(image.Notes.IsThumbnail);
        _waiting.Write(description.Length);
        _waiting.Write(description);
        _waiting.Write(fitted.Length);
        _waiting.Write(fitted);
        _waiting.Write((byte)type.Kind);
        _waiting.Write((byte)type.Bits);
        for (int start = 0; start < pixels.Length; start += BlockLength)
        {
            cancellation.ThrowIfCancellationRequested();
            WriteBlock(_waiting.BaseStream, pixels.AsSpan(start, Math.Min(BlockLength, pixels.Length - start)), type);
        }

        _samples = _samples.Union(samples);
        _pixelCount += pixels.Length;
        _descriptionBytes += description.Length + fitted.Length;
        Count++;
    }

    public void Commit(CancellationToken cancellation = default)
    {
        if (Count == 0)
        {
            throw new InvalidOperationException("A TIFF needs at least one image.");
        }

        SampleType type = _samples.Narrowest;
        long longest = _pixelCount * type.Bits / 8 + _descriptionBytes + (long)Count * TiffDirectoryWriter.MostBytesPerPage;
        using BinaryReader waiting = new(_waiting.BaseStream, Encoding.ASCII, leaveOpen: true);
        TiffDirectoryWriter directories = new(new BinaryWriter(_file.Stream), type, isBig: longest > ClassicLimit);
        double[] values = new double[BlockLength];
        waiting.BaseStream.Position = 0;
        directories.WriteHeader();
        for (int page = 0; page < Count; page++)
        {
            (int width, int height) = (waiting.ReadInt32(), waiting.ReadInt32());
            (double X, double Y) pixelsPerCentimetre = (waiting.ReadDouble(), waiting.ReadDouble());
            (bool isThumbnail, byte[] description, byte[] fitted) = (waiting.ReadBoolean(), waiting.ReadBytes(waiting.ReadInt32()), waiting.ReadBytes(waiting.ReadInt32()));
            directories.WritePage(width, height, pixelsPerCentimetre, description, fitted, isThumbnail, isLast: page == Count - 1);
            SampleType stored = new((SampleKind)waiting.ReadByte(), waiting.ReadByte());
            for (int left = width * height; left > 0; left -= BlockLength)
            {
                cancellation.ThrowIfCancellationRequested();
                Span<double> block = values.AsSpan(0, Math.Min(BlockLength, left));
                waiting.BaseStream.ReadExactly(_block, 0, block.Length * stored.Bits / 8);
                stored.Unpack(_block, block);
                WriteBlock(_file.Stream, block, type);
            }
        }

        _file.Commit();
    }

    public void Dispose()
    {
        AtomicFile.Abandon(_waiting);
        _file.Dispose();
    }

    private void WriteBlock(Stream stream, ReadOnlySpan<double> values, SampleType type)
    {
        ExactSamples.Pack(values, type, _block);
        stream.Write(_block, 0, values.Length * type.Bits / 8);
    }
}
