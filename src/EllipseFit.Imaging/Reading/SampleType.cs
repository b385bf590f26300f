using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading;

/// <summary>The numbers are those of TIFF's SampleFormat.</summary>
internal enum SampleKind
{
    Unsigned = 1,
    Signed = 2,
    Float = 3,
}

/// <summary>How a file stores one number. Integers that fill no whole number of bytes are packed, highest bit first.</summary>
internal readonly record struct SampleType(SampleKind Kind, int Bits, bool IsBigEndian = false)
{
    public SampleStorage Storage => Kind switch
    {
        SampleKind.Unsigned => new(0, Math.ScaleB(1, Bits) - 1),
        SampleKind.Signed => new(-Math.ScaleB(1, Bits - 1), Math.ScaleB(1, Bits - 1) - 1),
        _ => SampleStorage.Unbounded,
    };

    public static ulong ReadUnsigned(ReadOnlySpan<byte> bytes, bool isBigEndian)
    {
        ulong value = 0;
        for (int i = 0; i < bytes.Length; i++)
        {
            value = value << 8 | bytes[isBigEndian ? i : bytes.Length - 1 - i];
        }

        return value;
    }

    public long BytesFor(long count) => (count * Bits + 7) / 8;

    public void Unpack(ReadOnlySpan<byte> bytes, Span<double> values)
    {
        if (Kind == SampleKind.Unsigned && Bits is 8 or 16)
        {
            UnpackCommon(bytes, values);
        }
        else if (Bits % 8 == 0)
        {
            UnpackBytes(bytes, values);
        }
        else
        {
            UnpackBits(bytes, values);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UnpackCommon(ReadOnlySpan<byte> bytes, Span<double> values)
    {
        if (Bits == 8)
        {
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = bytes[i];
            }

            return;
        }

        int high = IsBigEndian ? 0 : 1;
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = bytes[2 * i + high] << 8 | bytes[2 * i + 1 - high];
        }
    }

    private void UnpackBytes(ReadOnlySpan<byte> bytes, Span<double> values)
    {
        int size = Bits / 8;
        for (int i = 0; i < values.Length; i++)
        {
            ReadOnlySpan<byte> sample = bytes.Slice(i * size, size);
            values[i] = ToValue(size == 4 && !IsBigEndian ? BinaryPrimitives.ReadUInt32LittleEndian(sample) : ReadUnsigned(sample, IsBigEndian));
        }
    }

    private void UnpackBits(ReadOnlySpan<byte> bytes, Span<double> values)
    {
        long position = 0;
        for (int i = 0; i < values.Length; i++)
        {
            ulong pattern = 0;
            for (int left = Bits; left > 0;)
            {
                int unread = 8 - (int)(position & 7);
                int taken = Math.Min(unread, left);
                pattern = pattern << taken | (uint)((bytes[(int)(position >> 3)] >> (unread - taken)) & ((1 << taken) - 1));
                position += taken;
                left -= taken;
            }

            values[i] = ToValue(pattern);
        }
    }

    private double ToValue(ulong pattern) => Kind switch
    {
        SampleKind.Unsigned => (double)pattern,
        SampleKind.Signed => (long)(pattern << (64 - Bits)) >> (64 - Bits),
        _ when Bits == 32 => BitConverter.UInt32BitsToSingle((uint)pattern),
        _ when Bits == 64 => BitConverter.UInt64BitsToDouble(pattern),
        _ => (double)BitConverter.UInt16BitsToHalf((ushort)pattern),
    };
}
