using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading;

/// <summary>Makes a frame of grey values from rows of pixels that have one or more samples each.</summary>
internal sealed class FrameBuilder
{
    private readonly int _width;
    private readonly int _height;
    private readonly int _samplesPerPixel;
    private readonly double[] _pixels;
    private double[] _samples = [];

    /// <param name="isColour">The first three samples are red, green and blue.</param>
    /// <param name="channel">The sample to keep. Without it colour gives its luminance, and anything else its first sample.</param>
    public FrameBuilder(InputFile file, int width, int height, int samplesPerPixel, bool isColour, int? channel)
    {
        if (channel >= samplesPerPixel)
        {
            throw file.NoSuchChannel(channel.Value, samplesPerPixel);
        }

        (_width, _height, _samplesPerPixel) = (width, height, samplesPerPixel);
        Sample = channel ?? (isColour ? null : 0);
        _pixels = GC.AllocateUninitializedArray<double>(width * height);
    }

    /// <summary>The one sample that is kept, or null where three are mixed.</summary>
    public int? Sample { get; }

    /// <summary>The weights add up to 1 only to rounding, so grey is passed through.</summary>
    public static double Luminance(double red, double green, double blue) =>
        red == green && green == blue ? green : 0.299 * red + 0.587 * green + 0.114 * blue;

    public Span<double> Row(int y) => _pixels.AsSpan(y * _width, _width);

    /// <summary>Fills part of a <see cref="Row"/> from interleaved samples.</summary>
    public void Fill(Span<double> pixels, SampleType type, ReadOnlySpan<byte> bytes)
    {
        if (_samplesPerPixel == 1)
        {
            type.Unpack(bytes, pixels);
            return;
        }

        // A multiple of 8 pixels ends on a byte, whatever their depth.
        const int blockLength = 256;
        for (int start = 0; start < pixels.Length; start += blockLength)
        {
            Span<double> block = pixels.Slice(start, Math.Min(blockLength, pixels.Length - start));
            int count = block.Length * _samplesPerPixel;
            _samples = _samples.Length < count ? new double[count] : _samples;
            type.Unpack(bytes[(int)type.BytesFor((long)start * _samplesPerPixel)..], _samples.AsSpan(0, count));
            Fill(block, _samples);
        }
    }

    public void Fill(Span<double> pixels, ReadOnlySpan<double> samples)
    {
        for (int x = 0, first = 0; x < pixels.Length; x++, first += _samplesPerPixel)
        {
            pixels[x] = Sample is int sample ? samples[first + sample] : Luminance(samples[first], samples[first + 1], samples[first + 2]);
        }
    }

    /// <summary>Every row must have been filled.</summary>
    public EllipseImage Build(SampleStorage storage) => new(_width, _height, _pixels) { Storage = storage };
}
