using System.Runtime.InteropServices;

namespace EllipseFit.Batch.State;

/// <summary>What a file system tells of a file without reading it. Times are UTC ticks.</summary>
/// <param name="Changed">The time of the last change of any kind, which no program can set back; 0 except on Linux.</param>
internal readonly partial record struct FileStamp(long Length, long Modified, long Changed)
{
    // FAT keeps times to 2 s, and a file server's clock may be a little behind.
    private static readonly TimeSpan Coarseness = TimeSpan.FromSeconds(5);

    private static bool hasStatx = OperatingSystem.IsLinux();

    /// <summary>Of the file that the path leads to, through any links; null if there is none to be seen.</summary>
    public static FileStamp? Of(string path) => (hasStatx ? FromStatx(path) : null) ?? FromFileInfo(path);

    /// <summary>Whether any write after this moment must change the stamp.</summary>
    public bool IsSettledAt(DateTime now) => now.Ticks - Math.Max(Modified, Changed) > Coarseness.Ticks;

    private static FileStamp? FromFileInfo(string path)
    {
        try
        {
            FileInfo file = new(path);
            file = file.Exists && file.Attributes.HasFlag(FileAttributes.ReparsePoint) ? file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? file : file;
            return file.Exists ? new(file.Length, file.LastWriteTimeUtc.Ticks, 0) : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static FileStamp? FromStatx(string path)
    {
        const int CurrentFolder = -100;
        const uint SizeAndTimes = 0x200 | 0x40 | 0x80;
        try
        {
            return Statx(CurrentFolder, path, 0, SizeAndTimes, out StatxBuffer status) == 0 && (status.Mask & SizeAndTimes) == SizeAndTimes
                ? new(status.Size, Ticks(status.ModifiedSeconds, status.ModifiedNanoseconds), Ticks(status.ChangedSeconds, status.ChangedNanoseconds))
                : null;
        }
        catch (Exception error) when (error is EntryPointNotFoundException or DllNotFoundException)
        {
            hasStatx = false;
            return null;
        }
    }

    private static long Ticks(long seconds, uint nanoseconds) => DateTime.UnixEpoch.Ticks + seconds * TimeSpan.TicksPerSecond + nanoseconds / 100;

    // .NET does not expose the change time. Unlike stat, statx has one layout on every processor.
    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int folder, string path, int flags, uint mask, out StatxBuffer status);

    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private struct StatxBuffer
    {
        [FieldOffset(0)] public uint Mask;
        [FieldOffset(40)] public long Size;
        [FieldOffset(96)] public long ChangedSeconds;
        [FieldOffset(104)] public uint ChangedNanoseconds;
        [FieldOffset(112)] public long ModifiedSeconds;
        [FieldOffset(120)] public uint ModifiedNanoseconds;
    }
}
