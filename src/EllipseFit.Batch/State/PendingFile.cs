using EllipseFit.Imaging.Writing;

namespace EllipseFit.Batch.State;

/// <summary>
/// A file that is written in a state folder and then takes another's place in one step.
/// What a kill leaves of it lies where the next run sweeps it up, never among the user's files.
/// </summary>
internal sealed class PendingFile : IDisposable
{
    public const string Extension = ".tmp";

    private readonly string path;

    private PendingFile(string path) => this.path = path;

    public static string NewPath(string folder) => Path.Combine(folder, Guid.NewGuid().ToString("N") + Extension);

    public static PendingFile Write(string folder, Action<Stream> write)
    {
        PendingFile file = new(NewPath(folder));
        try
        {
            using FileStream stream = new(file.path, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 16);
            write(stream);
            stream.Flush(flushToDisk: true);
            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public static void Replace(string target, Action<Stream> write)
    {
        using PendingFile file = Write(Path.GetDirectoryName(target)!, write);
        file.MoveTo(target);
    }

    public void MoveTo(string target, TimeSpan? patience = null, CancellationToken cancellation = default)
    {
        if (!OperatingSystem.IsWindows() && File.Exists(target))
        {
            File.SetUnixFileMode(path, File.GetUnixFileMode(target));
        }

        HeldFile.Retry(() => File.Move(path, target, overwrite: true), patience ?? HeldFile.Moment, cancellation);
    }

    public void Dispose()
    {
        if (File.Exists(path))
        {
            File.Delete(path);
        }
    }
}
