using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EllipseFit.Imaging.Reading.Views;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading;

/// <summary>Makes a frame of grey values from rows of pixels that have one or more samples each, in the narrowest type that holds them.</summary>
internal sealed class FrameBuilder
{
    // A multiple of 8 pixels ends on a byte, whatever their depth.
    private const int BlockLength = 256;

    private readonly int _width;
    private readonly int _height;
    private readonly int _samplesPerPixel;
    private readonly double[] _block = new double[BlockLength];
    private PixelWriter _pixels;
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
        _pixels = new(width * height);
    }

    /// <summary>The one sample that is kept, or null where three are mixed.</summary>
    public int? Sample { get; }

    /// <summary>Where a pixel's last sample is an alpha that its colour has not been multiplied by, the value that means opaque.</summary>
    public int? Opaque { get; init; }

    /// <summary>The weights add up to 1 only to rounding, so grey is passed through.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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
            frame.Fill(y, type, row);
        }

        return frame;
    }

    /// <summary>A pixel that has been filled.</summary>
    public double this[int x, int y] => _pixels.Pixels[y * _width + x];

    /// <summary>Sets pixels from one onwards to their grey values.</summary>
    public void Set(int x, int y, ReadOnlySpan<double> values) => _pixels.Write(y * _width + x, values);

    /// <summary>Fills a row from interleaved samples.</summary>
    public void Fill(int y, SampleType type, ReadOnlySpan<byte> bytes) => Fill(0, y, _width, type, bytes);

    /// <summary>Fills part of a row from interleaved samples.</summary>
    public void Fill(int x, int y, int count, SampleType type, ReadOnlySpan<byte> bytes)
    {
        _isHalfPrecision = type is { Kind: SampleKind.Float, Bits: 16 };
        if (_samplesPerPixel == 1 && TryCopy(y * _width + x, count, type, bytes))
        {
            return;
        }

        if (type is { Kind: SampleKind.Unsigned, Bits: 8 })
        {
            FillBytes(y * _width + x, count, bytes);
            return;
        }

        _samples = _samples.Length > 0 ? _samples : new double[Math.Min(BlockLength, _width) * _samplesPerPixel];
        for (int start = 0; start < count; start += BlockLength)
        {
            Span<double> samples = _samples.AsSpan(0, Math.Min(BlockLength, count - start) * _samplesPerPixel);
            type.Unpack(bytes[(int)type.BytesFor((long)start * _samplesPerPixel)..], samples);
            Fill(x + start, y, samples);
        }
    }

    /// <summary>Fills as many pixels, from one onwards, as there are samples for.</summary>
    public void Fill(int x, int y, ReadOnlySpan<double> samples)
    {
        (int start, int count) = (y * _width + x, samples.Length / _samplesPerPixel);
        for (int done = 0; done < count; done += BlockLength)
        {
            FillBlock(start + done, _block.AsSpan(0, Math.Min(BlockLength, count - done)), samples[(done * _samplesPerPixel)..]);
        }
    }

    /// <summary>Replaces each value, once every row has been filled.</summary>
    public void Convert(Func<double, double> convert)
    {
        (PixelBuffer stored, _pixels) = (_pixels.Pixels, new(_width * _height));
        for (int start = 0; start < stored.Length; start += BlockLength)
        {
            Span<double> block = _block.AsSpan(0, Math.Min(BlockLength, stored.Length - start));
            stored.CopyTo(start, block);
            foreach (ref double value in block)
            {
                value = convert(value);
            }

            _pixels.Write(start, block);
        }
    }

    /// <summary>Notes how far a pixel's alpha is below opaque. A sample that the user picked is fitted as it is.</summary>
    public void Uncover(int index, double clearness)
    {
        if (clearness > 0 && !_isPicked)
        {
            (_clearness ??= new ushort[_width * _height])[index] = (ushort)clearness;
        }
    }

    /// <summary>Sets a pixel of a frame that has no one <see cref="Sample"/>.</summary>
    public void Mix(int index, double red, double green, double blue)
    {
        _pixels.Write(index, Luminance(red, green, blue));
        NoteColour(index, red, green, blue);
    }

    /// <summary>Every row must have been filled.</summary>
    public EllipseImage Build(SampleStorage storage)
    {
        EllipseImage image = new(_pixels.Pixels, _width, _height) { Storage = storage };
        if (storage is not { Lowest: 0, Highest: <= ushort.MaxValue })
        {
            return double.IsInfinity(storage.Highest) ? IgnoredPixels.WithoutExtremes(image, _isHalfPrecision) : image;
        }

        image = _colours is null ? image : ColourEdges.InOneChannel(image, _colours) ?? ClippedColour.Avoid(image, _colours);
        return _clearness is null ? image : Transparency.Apply(image, _clearness);
    }

    /// <summary>The common types are kept as the file has them.</summary>
    private bool TryCopy(int start, int count, SampleType type, ReadOnlySpan<byte> bytes)
    {
        PixelType own = (PixelType)(type.Bits / 8);
        if (type is not ({ Kind: SampleKind.Unsigned, Bits: 8 or 16 } or { Kind: SampleKind.Float, Bits: 32 }))
        {
            return false;
        }

        PixelBuffer pixels = _pixels.Widen(own);
        bytes = bytes[..(count * (int)own)];
        Span<byte> target = own switch
        {
            PixelType.Byte => pixels.As<byte>()[start..],
            PixelType.Word => MemoryMarshal.AsBytes(pixels.As<ushort>().Slice(start, count)),
            _ => MemoryMarshal.AsBytes(pixels.As<float>().Slice(start, count)),
        };
        if (own == PixelType.Byte || !type.IsBigEndian)
        {
            bytes.CopyTo(target);
        }
        else if (own == PixelType.Word)
        {
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, ushort>(bytes), MemoryMarshal.Cast<byte, ushort>(target));
        }
        else
        {
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, uint>(bytes), MemoryMarshal.Cast<byte, uint>(target));
        }

        return true;
    }

    /// <summary>What <see cref="FillBlock"/> does, for the samples of a photograph, without doubles in between.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillBytes(int start, int count, ReadOnlySpan<byte> samples)
    {
        (int step, int done) = (_samplesPerPixel, 0);
        if (_colours is null)
        {
            Span<byte> grey = _pixels.Widen(PixelType.Byte).As<byte>().Slice(start, count);
            (int picked, bool isMixed) = (Sample ?? 0, Sample is null);
            for (int at = 0; done < grey.Length && !(isMixed && (samples[at] != samples[at + 1] || samples[at] != samples[at + 2])); done++, at += step)
            {
                grey[done] = samples[at + picked];
            }
        }

        if (done < count)
        {
            Span<ushort> colours = (_colours ?? StartColours()).AsSpan(3 * start, 3 * count);
            Span<double> luminance = _pixels.Widen(PixelType.Double).As<double>().Slice(start, count);
            for (int at = done * step; done < luminance.Length; done++, at += step)
            {
                (byte red, byte green, byte blue) = (samples[at], samples[at + 1], samples[at + 2]);
                (colours[3 * done], colours[3 * done + 1], colours[3 * done + 2], luminance[done]) = (red, green, blue, Luminance(red, green, blue));
            }
        }

        for (int i = 0; Opaque is int opaque && i < count; i++)
        {
            Uncover(start + i, opaque - samples[(i + 1) * step - 1]);
        }
    }

    private void FillBlock(int start, Span<double> grey, ReadOnlySpan<double> samples)
    {
        for (int i = 0, first = 0; i < grey.Length; i++, first += _samplesPerPixel)
        {
            grey[i] = Sample is int sample ? samples[first + sample] : Luminance(samples[first], samples[first + 1], samples[first + 2]);
            if (Opaque is int opaque)
            {
                Uncover(start + i, opaque - samples[first + _samplesPerPixel - 1]);
            }
        }

        _pixels.Write(start, grey);
        for (int i = 0, first = 0; Sample is null && i < grey.Length; i++, first += _samplesPerPixel)
        {
            NoteColour(start + i, samples[first], samples[first + 1], samples[first + 2]);
        }
    }

    /// <summary>The pixel's grey value must have been written.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void NoteColour(int index, double red, double green, double blue)
    {
        if (_colours is not null || red != green || green != blue)
        {
            ushort[] colours = _colours ?? StartColours();
            (colours[3 * index], colours[3 * index + 1], colours[3 * index + 2]) = ((ushort)red, (ushort)green, (ushort)blue);
        }
    }

    /// <summary>The pixels noted so far are grey, and the others are yet to be.</summary>
    private ushort[] StartColours()
    {
        PixelBuffer pixels = _pixels.Pixels;
        ushort[] colours = _colours = GC.AllocateUninitializedArray<ushort>(3 * pixels.Length);
        for (int i = 0; i < pixels.Length; i++)
        {
            colours[3 * i] = colours[3 * i + 1] = colours[3 * i + 2] = (ushort)pixels[i];
        }

        return colours;
    }
}
