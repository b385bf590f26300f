using System.Buffers;
using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.Win32.SafeHandles;

namespace EllipseFit.Batch.State;

/// <summary>The length and CRC-32C of some bytes. It catches accidents, not forgery.</summary>
internal readonly record struct Checksum(long Length, uint Crc)
{
    public static Checksum OfFile(string path, CancellationToken cancellation)
    {
        using SafeFileHandle file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
        byte[] buffer = ArrayPool<byte>.Shared.Rent(1 << 16);
        Checksum sum = default;
        while (RandomAccess.Read(file, buffer, sum.Length) is > 0 and int count)
        {
            cancellation.ThrowIfCancellationRequested();
            sum = sum.Add(buffer.AsSpan(0, count));
        }

        ArrayPool<byte>.Shared.Return(buffer);
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Checksum Add(ReadOnlySpan<byte> bytes)
    {
        (long length, uint crc) = (Length + bytes.Length, ~Crc);
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
        {
            crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        }

        foreach (byte value in bytes)
        {
            crc = BitOperations.Crc32C(crc, value);
        }

        return new(length, ~crc);
    }
}
