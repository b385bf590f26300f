using System.Buffers.Binary;
using EllipseFit.Imaging.Reading.Facts;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading.Gif;

/// <summary>Each frame of a GIF as a viewer shows it. ImageSharp would hold all frames at once, and fill in what they lack.</summary>
internal sealed class GifReader(InputFile file)
{
    private const byte Extension = 0x21, Image = 0x2C, Trailer = 0x3B, GraphicControl = 0xF9;
    private const int ToBackground = 2, ToPrevious = 3;

    private static readonly SampleStorage Storage = new(0, byte.MaxValue) { MayBeCurved = true };

    private long _position;

    public IEnumerable<Page> ReadPages()
    {
        byte[] screen = Take(13);
        (int width, int height) = (Short(screen, 6), Short(screen, 8));
        file.CheckSize(width, height);
        byte[] shared = TakePalette(screen[10]);
        (Canvas? canvas, Action? dispose, byte[] control) = (null, null, new byte[4]);
        for (byte block = Take(1)[0]; block != Trailer; block = Take(1)[0])
        {
            if (block == Extension)
            {
                control = (Take(1)[0], TakeBlocks()) is (GraphicControl, { Length: 4 } given) ? given : control;
                continue;
            }

            byte[] descriptor = block == Image ? Take(9) : throw file.Corrupt($"byte {_position - 1} starts no block of a GIF");
            byte[] palette = TakePalette(descriptor[8]) is [_, ..] own ? own : shared;
            (int codeSize, byte[] codes) = (Take(1)[0], TakeBlocks());
            int transparent = (control[0] & 1) != 0 ? control[3] : -1;
            double[] ground = transparent >= 0 ? ColourOf(palette, transparent, 0) : ColourOf(shared, screen[11], byte.MaxValue);
            byte[] indexes = GifCodes.Expand(file, codes, codeSize, Short(descriptor, 4), Short(descriptor, 6));
            if (canvas is null)
            {
                canvas = Canvas.For(file, width, height, indexes.Length);
                canvas.Clear(canvas.Whole, ground);
            }

            Canvas shown = canvas;
            (int X, int Y, int Width, int Height) area = canvas.Place(Short(descriptor, 0), Short(descriptor, 2), Short(descriptor, 4), Short(descriptor, 6));
            dispose?.Invoke();
            dispose = (control[0] >> 2 & 7) switch { ToBackground => () => shown.Clear(area, ground), ToPrevious => canvas.Remember(), _ => null };
            Paint(canvas, area, indexes, palette, transparent, isInterlaced: (descriptor[8] & 0x40) != 0);
            control = new byte[4];
            yield return new Page(channel => shown.ToFrame([0, 1, 2], channel).Build(Storage).WithResolution(file, 64, screen[12] == 0 ? 64 : screen[12] + 15));
        }
    }

    private static int Short(byte[] bytes, int at) => BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(at));

    /// <summary>A background that is not in the palette is black.</summary>
    private static double[] ColourOf(byte[] palette, int index, int alpha) =>
        3 * index < palette.Length ? [palette[3 * index], palette[3 * index + 1], palette[3 * index + 2], alpha] : [0, 0, 0, alpha];

    private void Paint(Canvas canvas, (int X, int Y, int Width, int Height) area, byte[] indexes, byte[] palette, int transparent, bool isInterlaced)
    {
        double[][] colours = [.. Enumerable.Range(0, palette.Length / 3).Select(index => ColourOf(palette, index, byte.MaxValue))];
        (int Top, int Step)[] passes = isInterlaced ? [(0, 8), (4, 8), (2, 4), (1, 2)] : [(0, 1)];
        int next = 0;
        foreach ((int top, int step) in passes)
        {
            for (int y = top; y < area.Height; y += step)
            {
                file.Cancellation.ThrowIfCancellationRequested();
                for (int x = 0; x < area.Width; x++)
                {
                    int index = indexes[next++];
                    if (index != transparent)
                    {
                        canvas.Paint(area.X + x, area.Y + y, index < colours.Length ? colours[index] : throw file.Corrupt("a pixel is not in its palette"), blends: false);
                    }
                }
            }
        }
    }

    private byte[] Take(int count) => file.Read((_position += count) - count, count, "its frames");

    private byte[] TakePalette(byte flags) => Take((flags & 0x80) == 0 ? 0 : 6 << (flags & 7));

    private byte[] TakeBlocks()
    {
        using MemoryStream joined = new();
        for (int length = Take(1)[0]; length > 0; length = Take(1)[0])
        {
            joined.Write(Take(length));
        }

        return joined.ToArray();
    }
}
