using System.Buffers.Binary;

namespace EllipseFit.Imaging.Reading.Png;

/// <summary>A PNG's one image, or each frame of its animation as a viewer shows it.</summary>
internal sealed class PngReader(InputFile file) : IDisposable
{
    private const int ControlLength = 26;
    private const int ToBackground = 1, ToPrevious = 2;

    private readonly PngFacts _facts = new(file);
    private readonly MemoryStream _compressed = new();
    private PngRaster? _raster;
    private Canvas? _canvas;
    private Action? _dispose;
    private long _announced;
    private long _sequence;

    private PngRaster Raster => _raster ?? throw file.Corrupt("it does not start with a header");

    public static IEnumerable<Page> ReadPages(InputFile file)
    {
        using PngReader reader = new(file);
        foreach (Page page in reader.Walk())
        {
            yield return page;
        }
    }

    public void Dispose() => _compressed.Dispose();

    private IEnumerable<Page> Walk()
    {
        (byte[]? control, long frames) = (null, 0);
        foreach ((string name, ArraySegment<byte> data) in PngChunks.Read(file))
        {
            if (_announced > 1 && name is "fcTL" or "IEND")
            {
                if (control is not null)
                {
                    frames++;
                    yield return Animate(control);
                }

                // An image before the first frame's control is only for programs that do not animate.
                _compressed.SetLength(0);
                control = name == "IEND" ? null : data.Count == ControlLength ? [.. InSequence(data)] : throw file.Corrupt("a frame's header has the wrong length");
            }
            else
            {
                Note(name, data);
            }
        }

        if (_announced <= 1)
        {
            yield return new Page(channel => _facts.Describe(Raster.Decode(_compressed, channel), Raster));
        }
        else if (frames != _announced)
        {
            throw file.Corrupt($"it has {frames} frames, and its header announces {_announced}");
        }
    }

    private void Note(string name, ReadOnlySpan<byte> data)
    {
        switch (name)
        {
            case "IHDR":
                _raster = _raster is null ? new PngRaster(file, data) : throw file.Corrupt("it has two headers");
                break;
            case "PLTE":
                Raster.Palette = [.. data];
                break;
            case "tRNS":
                Raster.Transparency = [.. data];
                break;
            case "acTL" when data.Length == 8 && _announced == 0 && _compressed.Length == 0:
                file.CheckFrameCount(_announced = BinaryPrimitives.ReadUInt32BigEndian(data), ControlLength);
                break;
            case "IDAT":
            case "fdAT" when _announced > 1:
                _compressed.Position = _compressed.Length;
                _compressed.Write(name == "IDAT" ? data : InSequence(data));
                break;
            default:
                _facts.Note(name, data);
                break;
        }
    }

    /// <summary>The chunks of an animation are numbered, so that a lost one is noticed.</summary>
    private ReadOnlySpan<byte> InSequence(ReadOnlySpan<byte> data) =>
        data.Length >= 4 && BinaryPrimitives.ReadUInt32BigEndian(data) == _sequence++ ? data[4..] : throw file.Corrupt("its frames are out of order");

    private Page Animate(byte[] control)
    {
        uint Field(int index) => BinaryPrimitives.ReadUInt32BigEndian(control.AsSpan(4 * index));
        if (_canvas is null)
        {
            // No frame is larger than the default image, which the file holds in full.
            Raster.RequireData(file.Stream, Raster.Width, Raster.Height);
            _canvas = new Canvas(file, Raster.Width, Raster.Height, Raster.Highest);
        }

        Canvas canvas = _canvas;
        (int X, int Y, int Width, int Height) area = canvas.Place(Field(2), Field(3), Field(0), Field(1));
        _dispose?.Invoke();
        _dispose = control[^2] switch
        {
            ToBackground => () => canvas.Clear(area, [0, 0, 0, 0]),
            ToPrevious => canvas.Remember(),
            _ => null,
        };
        Raster.Paint(_compressed, canvas, area, blends: control[^1] == 1);
        return new Page(channel => _facts.Describe(canvas.ToFrame(Raster.Layout, channel), Raster));
    }
}
