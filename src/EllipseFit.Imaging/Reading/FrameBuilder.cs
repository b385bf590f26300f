using EllipseFit.Imaging.Reading.Views;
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

    // Red, green and blue, kept from the first pixel that is not grey, in case one of them turns out to be clipped.
    private ushort[]? _colours;
    private bool _isHalfPrecision;

    // How far each pixel's alpha is below opaque, kept from the first that is.
    private ushort[]? _clearness;
    private readonly bool _isPicked;

    /// <param name="isColour">The first three samples are red, green and blue.</param>
    /// <param name="channel">The sample to keep. Without it colour gives its luminance, and anything else its first sample.</param>
    public FrameBuilder(InputFile file, int width, int height, int samplesPerPixel, bool isColour, int? channel)
    {
        if (channel >= samplesPerPixel)
        {
            throw file.NoSuchChannel(channel.Value, samplesPerPixel);
        }

        (_width, _height, _samplesPerPixel) = (width, height, samplesPerPixel);
        (Sample, _isPicked) = (channel ?? (isColour ? null : 0), channel is not null);
        _pixels = GC.AllocateUninitializedArray<double>(width * height);
    }

    /// <summary>The one sample that is kept, or null where three are mixed.</summary>
    public int? Sample { get; }

    /// <summary>Where a pixel's last sample is an alpha that its colour has not been multiplied by, the value that means opaque.</summary>
    public int? Opaque { get; init; }

    /// <summary>The weights add up to 1 only to rounding, so grey is passed through.</summary>
    public static double Luminance(double red, double green, double blue) =>
        red == green && green == blue ? green : 0.299 * red + 0.587 * green + 0.114 * blue;

    /// <summary>A frame whose rows lie one after another in the file, each starting on a byte.</summary>
    public static FrameBuilder Read(InputFile file, long offset, int width, int height, SampleType type, int samplesPerPixel, int? channel)
    {
        long rowBytes = type.BytesFor((long)width * samplesPerPixel);
        file.Require(offset, (double)rowBytes * height, "its pixels");
        FrameBuilder frame = new(file, width, height, samplesPerPixel, isColour: samplesPerPixel >= 3, channel);
        byte[] row = file.Allocate(rowBytes);
        for (int y = 0; y < height; y++)
        {
            file.Read(offset + y * rowBytes, row, "its pixels");
            frame.Fill(frame.Row(y), type, row);
        }

        return frame;
    }

    public Span<double> Row(int y) => _pixels.AsSpan(y * _width, _width);

    /// <summary>Fills part of a <see cref="Row"/> from interleaved samples.</summary>
    public void Fill(Span<double> pixels, SampleType type, ReadOnlySpan<byte> bytes)
    {
        _isHalfPrecision = type is { Kind: SampleKind.Float, Bits: 16 };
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

    /// <summary>Fills part of a <see cref="Row"/>.</summary>
    public void Fill(Span<double> pixels, ReadOnlySpan<double> samples)
    {
        _pixels.AsSpan().Overlaps(pixels, out int start);
        for (int x = 0, first = 0; x < pixels.Length; x++, first += _samplesPerPixel)
        {
            if (Sample is int sample)
            {
                pixels[x] = samples[first + sample];
            }
            else
            {
                Mix(start + x, samples[first], samples[first + 1], samples[first + 2]);
            }

            if (Opaque is int opaque)
            {
                Uncover(start + x, opaque - samples[first + _samplesPerPixel - 1]);
            }
        }
    }

    /// <summary>Notes how far a pixel's alpha is below opaque. A sample that the user picked is fitted as it is.</summary>
    public void Uncover(int index, double clearness)
    {
        if (clearness > 0 && !_isPicked)
        {
            (_clearness ??= new ushort[_pixels.Length])[index] = (ushort)clearness;
        }
    }

    /// <summary>Sets a pixel of a frame that has no one <see cref="Sample"/>.</summary>
    public void Mix(int index, double red, double green, double blue)
    {
        _pixels[index] = Luminance(red, green, blue);
        if (_colours is not null || red != green || green != blue)
        {
            ushort[] colours = _colours ?? StartColours();
            (colours[3 * index], colours[3 * index + 1], colours[3 * index + 2]) = ((ushort)red, (ushort)green, (ushort)blue);
        }
    }

    /// <summary>Every row must have been filled.</summary>
    public EllipseImage Build(SampleStorage storage)
    {
        EllipseImage image = new(_width, _height, _pixels) { Storage = storage };
        if (storage is not { Lowest: 0, Highest: <= ushort.MaxValue })
        {
            return double.IsInfinity(storage.Highest) ? IgnoredPixels.WithoutExtremes(image, _isHalfPrecision) : image;
        }

        image = _colours is null ? image : ColourEdges.InOneChannel(image, _colours) ?? ClippedColour.Avoid(image, _colours);
        return _clearness is null ? image : Transparency.Apply(image, _clearness);
    }

    /// <summary>The pixels so far are grey, and the others are yet to be filled.</summary>
    private ushort[] StartColours()
    {
        ushort[] colours = _colours = GC.AllocateUninitializedArray<ushort>(3 * _pixels.Length);
        for (int i = 0; i < _pixels.Length; i++)
        {
            colours[3 * i] = colours[3 * i + 1] = colours[3 * i + 2] = (ushort)_pixels[i];
        }

        return colours;
    }
}
