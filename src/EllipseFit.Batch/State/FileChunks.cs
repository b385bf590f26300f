using Microsoft.Win32.SafeHandles;

namespace EllipseFit.Batch.State;

internal static class FileChunks
{
    private const int Size = 1 << 16;

    /// <summary>A stretch of a file, in pieces that are each valid until the next is taken.</summary>
    public static IEnumerable<ReadOnlyMemory<byte>> Read(SafeFileHandle file, long offset, long length)
    {
        byte[] buffer = new byte[Math.Min(length, Size)];
        for (long done = 0; done < length;)
        {
            int count = RandomAccess.Read(file, buffer.AsSpan(0, (int)Math.Min(buffer.Length, length - done)), offset + done);
            done += count > 0 ? count : throw new EndOfStreamException("The batch's state was cut short while it was in use.");
            yield return buffer.AsMemory(0, count);
        }
    }
}
