using System.Management.Automation;
using EllipseFit.PowerShell.Binding;

namespace EllipseFit.PowerShell.Hosting;

/// <summary>Turns PowerShell paths (relative to its location, on a PSDrive, with wildcards) into full file-system paths.</summary>
internal static class Paths
{
    private const string FileSystem = "FileSystem";

    /// <summary>The full path of something that need not exist. Throws an <see cref="ArgumentException"/> if there is none.</summary>
    public static string Literal(SessionState session, string path)
    {
        if (string.IsNullOrWhiteSpace(path))
        {
            throw new ArgumentException("The path is empty.");
        }

        try
        {
            string full = session.Path.GetUnresolvedProviderPathFromPSPath(path, out ProviderInfo provider, out _);
            return provider.Name == FileSystem
                ? Path.GetFullPath(full)
                : throw new ArgumentException($"'{path}' is in the {provider.Name} provider, not in the file system.");
        }
        catch (Exception error) when (error is SessionStateException or ProviderInvocationException or NotSupportedException or InvalidOperationException)
        {
            throw new ArgumentException($"'{path}' is not a path: {error.Message}", error);
        }
    }

    /// <summary>The files that a wildcard matches, or else the path itself, whether it exists or not.</summary>
    public static IReadOnlyList<string> Expand(SessionState session, string path)
    {
        string literal = Literal(session, path);
        return !Wildcards.AreIn(path) || Path.Exists(literal) ? [literal] : [.. Wildcards.Match(literal).Where(match => !Directory.Exists(match))];
    }

    /// <summary>The path of a file object, or of anything with a <c>PSPath</c>; these are never wildcards.</summary>
    public static string? OfItem(object? item) => Values.Unwrap(item) switch
    {
        FileSystemInfo file => file.FullName,
        PathInfo resolved => resolved.ProviderPath,

        // Get-Content gives each line the PSPath of the list, not of the file that the line names.
        null or string => null,
        _ => Values.Unwrap(PSObject.AsPSObject(item).Properties["PSPath"]?.Value) as string,
    };
}
