using System.Diagnostics;

namespace EllipseFit.Imaging.Writing;

/// <summary>Waits for another program to let go of a file. On Windows any reader, even a virus scanner, keeps it from being replaced.</summary>
internal static class HeldFile
{
    /// <summary>Outlasts a scanner's look at a new file, and is short enough to need no Ctrl+C.</summary>
    public static readonly TimeSpan Moment = TimeSpan.FromSeconds(1);

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);

    /// <summary>Windows' violations of sharing and of a lock, and EWOULDBLOCK on Linux and on macOS.</summary>
    public static bool IsLocked(Exception error) => error is IOException
        && (OperatingSystem.IsWindows() ? (uint)error.HResult is 0x80070020 or 0x80070021 : error.HResult == (OperatingSystem.IsLinux() ? 11 : 35));

    /// <summary>Repeats a step while it fails on a held file, and throws that failure once the patience is spent.</summary>
    public static void Retry(Action step, TimeSpan patience, CancellationToken cancellation = default)
    {
        for (long start = Stopwatch.GetTimestamp(); ; Thread.Sleep(Pause))
        {
            try
            {
                step();
                return;
            }
            catch (Exception error) when (IsHeld(error) && Stopwatch.GetElapsedTime(start) < patience)
            {
                cancellation.ThrowIfCancellationRequested();
            }
        }
    }

    // Windows answers a rename over an open file with "access denied".
    private static bool IsHeld(Exception error) => IsLocked(error) || (OperatingSystem.IsWindows() && error is UnauthorizedAccessException);
}
