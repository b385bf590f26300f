using System.Text;

namespace EllipseFit.Imaging.Writing;

/// <summary>A file that appears whole at <see cref="Commit"/> or not at all. Disposing without a commit leaves nothing.</summary>
internal sealed class AtomicFile : IDisposable
{
    private readonly string _path;
    private readonly bool _overwrite;
    private readonly FileStream _temporary;

    /// <exception cref="IOException">The file exists and may not be replaced, or its folder cannot be written.</exception>
    public AtomicFile(string path, bool overwrite)
    {
        FileInfo target = new(path);
        if (Directory.Exists(target.FullName))
        {
            throw new IOException($"'{target.FullName}' is a folder.");
        }

        if (target.Exists && !overwrite)
        {
            throw new IOException($"The file '{target.FullName}' already exists.");
        }

        // Renaming over a link would replace the link and leave the file that it names stale.
        _path = target.LinkTarget is null ? target.FullName : target.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        _overwrite = overwrite;
        _temporary = CreateBeside(_path, FileOptions.None);
    }

    public Stream Stream => _temporary;

    public static void Write(string path, bool overwrite, Action<Stream> write)
    {
        using AtomicFile file = new(path, overwrite);
        write(file.Stream);
        file.Commit();
    }

    /// <summary>Writes UTF-8 without a byte order mark.</summary>
    public static void WriteText(string path, bool overwrite, string text) =>
        Write(path, overwrite, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>A file on the same disk that vanishes when it is closed.</summary>
    public FileStream CreateScratch() => CreateBeside(_path, FileOptions.DeleteOnClose);

    public void Commit()
    {
        _temporary.Flush(flushToDisk: true);
        _temporary.Dispose();
        if (_overwrite && !OperatingSystem.IsWindows() && File.Exists(_path))
        {
            File.SetUnixFileMode(_temporary.Name, File.GetUnixFileMode(_path));
        }

        HeldFile.Retry(() => File.Move(_temporary.Name, _path, _overwrite), HeldFile.Moment);
    }

    public void Dispose()
    {
        Abandon(_temporary);
        if (File.Exists(_temporary.Name))
        {
            File.Delete(_temporary.Name);
        }
    }

    /// <summary>Closes a stream whose content is no longer wanted.</summary>
    public static void Abandon(IDisposable stream)
    {
        try
        {
            stream.Dispose();
        }
        catch (IOException)
        {
            // On a full disk the last flush fails again, and would hide the first error.
        }
    }

    private static FileStream CreateBeside(string path, FileOptions options)
    {
        string folder = Path.GetDirectoryName(path)!;
        if (!Directory.Exists(folder))
        {
            throw new DirectoryNotFoundException($"The folder '{folder}' does not exist.");
        }

        string name = Path.Combine(folder, $".ellipsefit-{Guid.NewGuid():N}.tmp");
        return new FileStream(name, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, 1 << 16, options);
    }
}
