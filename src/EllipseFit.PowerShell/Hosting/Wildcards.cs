using System.Management.Automation;

namespace EllipseFit.PowerShell.Hosting;

/// <summary>
/// Expands a full path part by part. A part that exists as written is taken as written, so that <c>run[1]/*.tif</c> never
/// reads <c>run1</c>. The rest match as in PowerShell: in any letter case, without hidden files, in the order of their names.
/// </summary>
internal static class Wildcards
{
    public static bool AreIn(string path) => path.AsSpan().IndexOfAny("*?[`") >= 0;

    /// <summary>The files and folders. Within a folder that cannot be listed the pattern stands for itself, to fail when it is opened.</summary>
    public static List<string> Match(string path)
    {
        string root = Path.GetPathRoot(path)!;
        string[] parts = path[root.Length..].Split(Path.DirectorySeparatorChar, StringSplitOptions.RemoveEmptyEntries);
        (List<string> found, List<string> unlisted) = ([root], []);
        for (int depth = 0; depth < parts.Length; depth++)
        {
            string part = parts[depth];
            Func<string, bool> exists = depth < parts.Length - 1 || Path.EndsInDirectorySeparator(path) ? Directory.Exists : Path.Exists;

            // Brackets that are a name in one folder are no pattern in the next.
            bool isName = !AreIn(part) || (part.AsSpan().IndexOfAny('*', '?') < 0 && found.Exists(folder => exists(Path.Join(folder, part))));
            List<string> next = [];
            foreach (string folder in found)
            {
                try
                {
                    string asWritten = Path.Join(folder, part);
                    next.AddRange((isName || exists(asWritten) ? [asWritten] : List(folder, part)).Where(exists));
                }
                catch (Exception error) when (error is IOException or UnauthorizedAccessException)
                {
                    unlisted.Add(Path.Join([folder, .. parts[depth..]]));
                }
                catch (WildcardPatternException)
                {
                    // An open bracket matches nothing.
                }
            }

            found = next;
        }

        return [.. found, .. unlisted];
    }

    private static string[] List(string folder, string part)
    {
        WildcardPattern pattern = new(part, WildcardOptions.IgnoreCase);
        return
        [
            .. new DirectoryInfo(folder).EnumerateFileSystemInfos()
                .Where(entry => pattern.IsMatch(entry.Name) && !entry.Attributes.HasFlag(FileAttributes.Hidden))
                .OrderBy(entry => entry.Name, StringComparer.CurrentCultureIgnoreCase).ThenBy(entry => entry.Name, StringComparer.Ordinal)
                .Select(entry => Path.Join(folder, entry.Name)),
        ];
    }
}
