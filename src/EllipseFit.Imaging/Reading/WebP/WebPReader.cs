using System.Text;
using EllipseFit.Imaging.Reading.Facts;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading.WebP;

/// <summary>A WebP's one image, or each frame of its animation as a viewer shows it.</summary>
internal sealed class WebPReader(InputFile file)
{
    private const int HasAlpha = 0x10, IsAnimated = 0x02, KeepsOpaque = 0x02, IsDisposed = 0x01;

    private ToneCurve? _curve;
    private long _orientation;

    public IEnumerable<Page> ReadPages()
    {
        long end = 8 + Number(file.Read(0, 12, "its header"), 4, 4);
        IEnumerable<Chunk> chunks = ChunksIn(12, end);
        byte[] extended = chunks.FirstOrDefault() is { Name: "VP8X", Length: >= 10 } first ? file.Read(first.At, 10, "its header") : [];
        int samples = extended is [byte flags, ..] && (flags & HasAlpha) != 0 ? 4 : 3;

        // These may follow the frames. If they are cut off, that is reported after the frames.
        foreach (Chunk chunk in ChunksIn(12, end, isLenient: true).Where(chunk => chunk.Name is "ICCP" or "EXIF"))
        {
            byte[] data = file.Read(chunk.At, Math.Min(chunk.Length, IccProfile.LongestRead), "its metadata");
            _curve = chunk.Name != "ICCP" ? _curve : IccProfile.IsLinear(data) ? ToneCurve.Linear : ToneCurve.Srgb;
            _orientation = chunk.Name == "EXIF" ? Orientation.InExif(data) : _orientation;
        }

        if (extended is [] || (extended[0] & IsAnimated) == 0)
        {
            WebPPicture picture = ReadPicture(chunks);
            return extended is [] || (picture.Width, picture.Height) == (1 + Number(extended, 4, 3), 1 + Number(extended, 7, 3))
                ? [new Page(channel => Describe(picture.Decode(picture.HasAlpha ? 4 : samples, channel)))]
                : throw file.Corrupt("its headers disagree about its size");
        }

        return Animate(chunks, 1 + Number(extended, 4, 3), 1 + Number(extended, 7, 3), samples);
    }

    private static long Number(byte[] bytes, int at, int size) => (long)SampleType.ReadUnsigned(bytes.AsSpan(at, size), isBigEndian: false);

    private IEnumerable<Page> Animate(IEnumerable<Chunk> chunks, long width, long height, int samples)
    {
        file.CheckSize(width, height);
        Canvas? made = null;
        foreach (Chunk frame in chunks.Where(chunk => chunk.Name == "ANMF"))
        {
            byte[] header = frame.Length >= 16 ? file.Read(frame.At, 16, "its frames") : throw file.Corrupt("a frame has no header");
            WebPPicture picture = ReadPicture(ChunksIn(frame.At + 16, frame.At + frame.Length));
            Canvas canvas = made ??= Canvas.For(file, width, height, picture.Width * picture.Height);
            (int X, int Y, int Width, int Height) area =
                canvas.Place(2 * Number(header, 0, 3), 2 * Number(header, 3, 3), 1 + Number(header, 6, 3), 1 + Number(header, 9, 3));
            picture.Decode(area.Width, area.Height, (y, colours) =>
            {
                for (int x = 0; x < area.Width; x++)
                {
                    canvas.Paint(area.X + x, area.Y + y, colours.Slice(4 * x, 4), blends: (header[15] & KeepsOpaque) == 0);
                }
            });
            yield return new Page(channel => Describe(canvas.ToFrame([.. Enumerable.Range(0, samples)], channel)));
            if ((header[15] & IsDisposed) != 0)
            {
                canvas.Clear(area, [0, 0, 0, 0]);
            }
        }
    }

    private EllipseImage Describe(FrameBuilder frame) =>
        frame.Build(new SampleStorage(0, byte.MaxValue).WithTone(_curve, isConsumer: true)).WithOrientation(_orientation);

    private WebPPicture ReadPicture(IEnumerable<Chunk> chunks)
    {
        Chunk[] parts = [.. chunks.Where(chunk => chunk.Name is "ALPH" or "VP8 " or "VP8L")];
        byte[] Data(Chunk chunk) => file.Read(chunk.At, chunk.Length, "its pixels");
        return parts switch
        {
            [{ Name: not "ALPH" } only] => new WebPPicture(file, only.Name == "VP8L", Data(only), null),
            [{ Name: "ALPH" } alpha, { Name: "VP8 " } colours] => new WebPPicture(file, isLossless: false, Data(colours), Data(alpha)),
            _ => throw file.Corrupt("it does not hold one picture for each frame"),
        };
    }

    private IEnumerable<Chunk> ChunksIn(long start, long end, bool isLenient = false)
    {
        for (long at = start; at + 8 <= end && (!isLenient || file.Holds(at, 8));)
        {
            byte[] header = file.Read(at, 8, "its chunks");
            Chunk chunk = new(Encoding.Latin1.GetString(header, 0, 4), at + 8, Number(header, 4, 4));
            at = chunk.At + chunk.Length + chunk.Length % 2;
            if (chunk.At + chunk.Length <= end && file.Holds(chunk.At, Math.Min(at, end) - chunk.At))
            {
                yield return chunk;
            }
            else if (!isLenient)
            {
                throw chunk.At + chunk.Length > end ? file.Corrupt("a chunk is longer than what holds it") : file.Truncated("its chunks");
            }
        }
    }

    private sealed record Chunk(string Name, long At, long Length);
}
