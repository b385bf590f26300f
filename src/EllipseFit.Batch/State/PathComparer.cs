namespace EllipseFit.Batch.State;

/// <summary>
/// Takes full paths that differ in letter case as one where the disk does. That is a property of each folder and not of
/// the operating system, so the disk is asked, but only about such pairs.
/// </summary>
internal sealed class PathComparer : IEqualityComparer<string?>
{
    private PathComparer()
    {
    }

    public static PathComparer Instance { get; } = new();

    public static bool IsWithin(string path, string folder) =>
        path.Length > folder.Length
        && (Path.EndsInDirectorySeparator(folder) || path[folder.Length] == Path.DirectorySeparatorChar)
        && Instance.Equals(path[..folder.Length], folder);

    public bool Equals(string? x, string? y) => x == y || (string.Equals(x, y, StringComparison.OrdinalIgnoreCase) && AreOne(x!, y!));

    public int GetHashCode(string? obj) => string.GetHashCode(obj, StringComparison.OrdinalIgnoreCase);

    private static bool AreOne(string x, string y)
    {
        // Drive letters and servers have no case.
        if (x == y || Path.GetDirectoryName(x) is not string folder)
        {
            return true;
        }

        (string first, string second) = (Path.GetFileName(x), Path.GetFileName(y));
        return AreOne(folder, Path.GetDirectoryName(y)!) && (first == second || AreOneEntry(folder, first, second));
    }

    private static bool AreOneEntry(string folder, string first, string second)
    {
        bool exists = Path.Exists(Path.Join(folder, first));
        if (exists != Path.Exists(Path.Join(folder, second)))
        {
            return false;
        }

        try
        {
            if (exists)
            {
                return Directory.EnumerateFileSystemEntries(folder).Select(Path.GetFileName).Count(name => name == first || name == second) < 2;
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The folder does not say, any more than for a file that is gone.
        }

        return OperatingSystem.IsWindows() || OperatingSystem.IsMacOS();
    }
}
