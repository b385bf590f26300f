using System.Globalization;

namespace EllipseFit.PowerShell.Hosting;

/// <summary>Names for the files that one command writes to a folder.</summary>
internal sealed class FolderNames
{
    private readonly HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>A name that stays in the folder, with a number where it was given before, so that no file is lost.</summary>
    public string Take(string wanted)
    {
        string stem = string.Join('_', wanted.Split([.. Path.GetInvalidFileNameChars(), '\\']));
        string name = stem;
        for (int copy = 2; !taken.Add(name); copy++)
        {
            name = string.Create(CultureInfo.InvariantCulture, $"{stem}-{copy}");
        }

        return name;
    }
}
