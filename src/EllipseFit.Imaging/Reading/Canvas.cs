namespace EllipseFit.Imaging.Reading;

/// <summary>The red, green, blue and alpha of an animation, on which each frame paints what has changed.</summary>
internal sealed class Canvas(InputFile file, int width, int height, int opaque)
{
    private readonly ushort[] _samples = new ushort[4 * width * height];

    /// <summary>Refuses a huge canvas that its first frame does not vouch for, which would be nearly all made up.</summary>
    public static Canvas For(InputFile file, long width, long height, long firstPixels) =>
        width * height <= Math.Max(1 << 22, 64 * firstPixels) ? new(file, (int)width, (int)height, byte.MaxValue) : throw file.TooLittleData(width, height);

    public (int X, int Y, int Width, int Height) Whole => (0, 0, width, height);

    public (int X, int Y, int Width, int Height) Place(long x, long y, long across, long down) =>
        across > 0 && down > 0 && x + across <= width && y + down <= height
            ? ((int)x, (int)y, (int)across, (int)down)
            : throw file.Corrupt("a frame lies outside its canvas");

    public void Clear((int X, int Y, int Width, int Height) area, ReadOnlySpan<double> colour)
    {
        for (int y = area.Y; y < area.Y + area.Height; y++)
        {
            for (int x = area.X; x < area.X + area.Width; x++)
            {
                Paint(x, y, colour, blends: false);
            }
        }
    }

    /// <param name="blends">What is there shows through, as far as the colour is transparent.</param>
    public void Paint(int x, int y, ReadOnlySpan<double> colour, bool blends)
    {
        Span<ushort> pixel = _samples.AsSpan(4 * (y * width + x), 4);
        if (blends && colour[3] == 0)
        {
            return;
        }

        double under = blends ? pixel[3] * (1 - colour[3] / opaque) : 0;
        for (int i = 0; i < 3; i++)
        {
            pixel[i] = (ushort)(under == 0 ? colour[i] : Math.Round((colour[i] * colour[3] + pixel[i] * under) / (colour[3] + under)));
        }

        pixel[3] = (ushort)Math.Round(colour[3] + under);
    }

    /// <summary>Gives the action that brings back the canvas as it is now.</summary>
    public Action Remember()
    {
        ushort[] saved = [.. _samples];
        return () => saved.CopyTo(_samples, 0);
    }

    /// <param name="layout">For each of the file's samples, its place among red, green, blue and alpha.</param>
    public FrameBuilder ToFrame(int[] layout, int? channel)
    {
        FrameBuilder frame = new(file, width, height, layout.Length, isColour: layout.Length >= 3, channel);
        double[] samples = new double[width * layout.Length];
        for (int y = 0; y < height; y++)
        {
            file.Cancellation.ThrowIfCancellationRequested();
            for (int x = 0, next = 0; x < width; x++)
            {
                foreach (int place in layout)
                {
                    samples[next++] = _samples[4 * (y * width + x) + place];
                }

                frame.Uncover(y * width + x, opaque - _samples[4 * (y * width + x) + 3]);
            }

            frame.Fill(0, y, samples);
        }

        return frame;
    }
}
