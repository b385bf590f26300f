using System.Runtime.CompilerServices;
using EllipseFit.Numerics;

namespace EllipseFit.Sensing;

/// <summary>Fills a <see cref="PixelBuffer"/>, which starts narrow and takes a wider type when a value needs one.</summary>
internal sealed class PixelWriter
{
    private const int BlockLength = 512;

    private readonly int length;

    // Empty until the first values say which type to start with.
    private PixelBuffer pixels;

    public PixelWriter(int length) => this.length = length;

    /// <summary>Changes pixels that nothing else holds.</summary>
    public PixelWriter(PixelBuffer pixels) => (this.pixels, length) = (pixels, pixels.Length);

    /// <summary>What has not been written is undefined.</summary>
    public PixelBuffer Pixels => Widen(PixelType.Byte);

    /// <summary>A copy in the narrowest type.</summary>
    public static PixelBuffer Narrow(ReadOnlySpan<double> values)
    {
        PixelWriter writer = new(values.Length);
        writer.Write(0, values);
        return writer.Pixels;
    }

    /// <summary>The buffer, in that type or a wider one.</summary>
    public PixelBuffer Widen(PixelType type)
    {
        if (type <= pixels.Type)
        {
            return pixels;
        }

        (PixelBuffer narrow, pixels) = (pixels, new(type, length));
        Span<double> block = stackalloc double[BlockLength];
        for (int start = 0; start < narrow.Length; start += BlockLength)
        {
            Store(start, narrow.Run(start, block[..Math.Min(BlockLength, length - start)]));
        }

        return pixels;
    }

    [MethodImpl(Lanes.Inline)]
    public void Write(int index, double value)
    {
        if (pixels.Type == PixelType.Double)
        {
            pixels.As<double>()[index] = value;
        }
        else
        {
            Write(index, [value]);
        }
    }

    public void Write(int start, ReadOnlySpan<double> values)
    {
        if (TypeFor(values, pixels.Type) is var type && type > pixels.Type)
        {
            Widen(type);
        }

        Store(start, values);
    }

    /// <summary>Bits are compared, so that −0 and each NaN come back as they were.</summary>
    [MethodImpl(Lanes.Hot)]
    private static PixelType TypeFor(ReadOnlySpan<double> values, PixelType least)
    {
        int next = 0, all = 0;
        for (; least <= PixelType.Word && next < values.Length && IsSame((ushort)(int)values[next], values[next]); next++)
        {
            all |= (int)values[next];
        }

        if (least <= PixelType.Word && next == values.Length)
        {
            return all > byte.MaxValue ? PixelType.Word : PixelType.Byte;
        }

        while (least <= PixelType.Single && next < values.Length && IsSame((float)values[next], values[next]))
        {
            next++;
        }

        return next == values.Length ? PixelType.Single : PixelType.Double;

        static bool IsSame(double stored, double value) => BitConverter.DoubleToInt64Bits(stored) == BitConverter.DoubleToInt64Bits(value);
    }

    [MethodImpl(Lanes.Hot)]
    private void Store(int start, ReadOnlySpan<double> values)
    {
        switch (pixels.Type)
        {
            case PixelType.Byte:
                Span<byte> bytes = pixels.As<byte>().Slice(start, values.Length);
                for (int i = 0; i < bytes.Length; i++)
                {
                    bytes[i] = (byte)(int)values[i];
                }

                break;
            case PixelType.Word:
                Span<ushort> words = pixels.As<ushort>().Slice(start, values.Length);
                for (int i = 0; i < words.Length; i++)
                {
                    words[i] = (ushort)(int)values[i];
                }

                break;
            case PixelType.Single:
                Span<float> singles = pixels.As<float>().Slice(start, values.Length);
                for (int i = 0; i < singles.Length; i++)
                {
                    singles[i] = (float)values[i];
                }

                break;
            default:
                values.CopyTo(pixels.As<double>()[start..]);
                break;
        }
    }
}
