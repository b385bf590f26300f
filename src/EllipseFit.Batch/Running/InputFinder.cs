using System.IO.Enumeration;
using EllipseFit.Batch.State;

namespace EllipseFit.Batch.Running;

/// <summary>Lists a batch's inputs: the files that were named, and the images in the folders that were.</summary>
/// <param name="Paths">Full paths.</param>
internal sealed record InputFinder(IReadOnlyList<string> Paths)
{
    // A file with such a name is an input whatever it holds, so a broken one, or one in a format that we cannot read, gets its error row.
    private static readonly HashSet<string> ImageExtensions = Extensions(
        "tif tiff btf tf8 tf2 png jpg jpeg jpe jfif bmp dib pgm ppm pnm pbm pam pfm fits fit fts fz "
        + "gif webp heic heif avif jp2 j2k jxl exr psd dng cr2 cr3 nef arw czi nd2 lif lsm stk oib oir vsi ims dm3 dm4 mrc mrcs dcm "
        + "apng npy h5 hdf5 nxs emd mp4 m4v mov avi mkv webm wmv mpg mpeg m2ts mts flv ogv y4m mxf ser");

    // What copying programs call a file until it is whole. Its rows would stay in the CSV after the rename.
    private static readonly HashSet<string> PartialExtensions = Extensions("tmp temp part partial filepart crdownload download");

    private static readonly EnumerationOptions Listing = new() { AttributesToSkip = 0, IgnoreInaccessible = false };

    public bool Recurse { get; init; }

    /// <summary>Decides by name alone which files in a folder are inputs; null to take every image.</summary>
    public Func<string, bool>? Filter { get; init; }

    /// <summary>Full paths in the folders that are no inputs, such as a mask.</summary>
    public IReadOnlyCollection<string> Excluded { get; init; } = [];

    /// <summary>Full paths that were named too, and are not there.</summary>
    public IReadOnlyCollection<string> Absent { get; init; } = [];

    /// <summary>Whether a file whose name says nothing begins as an image does.</summary>
    public Func<string, bool> HasImageContent { get; init; } = _ => false;

    private Task<(string Path, bool IsFolder)[]>? FirstListing { get; init; }

    /// <summary>Whether a file has gone since it was listed. A broken link has not, and nor has a name that is not Unicode.</summary>
    public static bool HasVanished(string path)
    {
        try
        {
            File.GetAttributes(path);
            return false;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return error is FileNotFoundException or DirectoryNotFoundException && !path.Contains('\uFFFD', StringComparison.Ordinal);
        }
    }

    public static bool HasImageName(string path) => ImageExtensions.Contains(Path.GetExtension(path));

    /// <summary>Whether a file is named as an input, or would be taken for its name alone from one of the folders.</summary>
    public bool Names(string file) => Paths.Concat(Excluded).Contains(file, PathComparer.Instance)
        || ((Filter?.Invoke(Path.GetFileName(file)) ?? HasImageName(file))
            && Paths.Any(folder => Recurse ? PathComparer.IsWithin(file, folder) : PathComparer.Instance.Equals(Path.GetDirectoryName(file), folder)));

    /// <summary>Starts to list the first folder on another thread, for a caller who has a journal to read meanwhile.</summary>
    public InputFinder ListAhead() =>
        Paths is [string first, ..] && Directory.Exists(first) ? this with { FirstListing = Task.Run(() => List(first).ToArray()) } : this;

    /// <summary>Each input once, in no particular order.</summary>
    public string[] Find(BatchStore store, BatchReport report, CancellationToken cancellation)
    {
        HashSet<string> files = new(PathComparer.Instance);
        Stack<string> folders = new();
        foreach (string path in Paths)
        {
            if (Directory.Exists(path))
            {
                folders.Push(path);
            }
            else if (!IsOurs(path, store.State))
            {
                files.Add(path);
            }
        }

        while (folders.TryPop(out string? folder))
        {
            RowError? failure = null;
            try
            {
                IEnumerable<(string, bool)> listing = FirstListing is not null && folder == Paths[0] ? FirstListing.WaitAsync(cancellation).GetAwaiter().GetResult() : List(folder);
                foreach ((string path, bool isFolder) in listing)
                {
                    cancellation.ThrowIfCancellationRequested();
                    if (isFolder && Recurse && ShouldEnter(path, report))
                    {
                        folders.Push(path);
                    }
                    else if (!isFolder && !IsOurs(path, store.State) && !Excluded.Contains(path, PathComparer.Instance) && IsInput(path, store.Journal))
                    {
                        files.Add(path);
                    }
                }
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                failure = new(RowError.FolderUnreadable, $"Cannot list the folder '{folder}', so its images are left out: {error.Message}");
                report.Add(folder, failure);
            }

            RecordFolder(folder, failure, store.Journal);
        }

        if (files.Count == 0)
        {
            report.Warn($"There is no image in '{string.Join("', '", Paths.Take(3))}'.{(Recurse ? "" : " Use -Recurse to look in subfolders.")}");
        }

        return [.. files];
    }

    private static HashSet<string> Extensions(string list) => new(list.Split(' ').Select(extension => "." + extension), StringComparer.OrdinalIgnoreCase);

    private static FileSystemEnumerable<(string Path, bool IsFolder)> List(string folder) =>
        new(folder, (ref FileSystemEntry entry) => (entry.ToFullPath(), entry.IsDirectory), Listing)
        {
            // A dot also hides what rsync and macOS leave beside an image on a Windows share.
            ShouldIncludePredicate = (ref FileSystemEntry entry) => entry.FileName is not (['.', ..] or "lost+found") && !entry.IsHidden,
        };

    /// <summary>A folder has an error row for as long as it cannot be listed, so that no gate passes without its parts.</summary>
    private static void RecordFolder(string folder, RowError? failure, Journal journal)
    {
        if (failure != journal.Entries.GetValueOrDefault(folder).Record?.Error)
        {
            journal.SetError(folder, failure);
        }
    }

    private static bool IsOurs(string path, StateFolder state) => PathComparer.Instance.Equals(path, state.Csv) || PathComparer.IsWithin(path, state.Folder);

    private static bool ShouldEnter(string folder, BatchReport report)
    {
        // As with Get-ChildItem. A link can loop, or give one image two names.
        if (new DirectoryInfo(folder).LinkTarget is not null)
        {
            report.Warn($"'{folder}' is a link to a folder, and is not followed. Add it to -Path to fit its images.");
            return false;
        }

        return !folder.EndsWith(StateFolder.Suffix, StringComparison.Ordinal) || !new StateFolder(folder[..^StateFolder.Suffix.Length]).Exists;
    }

    private bool IsInput(string path, Journal journal)
    {
        if (Filter is not null)
        {
            return Filter(Path.GetFileName(path));
        }

        return HasImageName(path) || journal.HasRows(path)
            || (!PartialExtensions.Contains(Path.GetExtension(path)) && !path.EndsWith('~') && FileStamp.Of(path) is { Length: > 0 } && HasImageContent(path));
    }
}
