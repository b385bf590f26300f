using EllipseFit.PowerShell.Binding;
using EllipseFit.PowerShell.Hosting;

namespace EllipseFit.PowerShell.Batching;

/// <summary>Gathers the folders and files that a batch is given. One that is not there gives an error, and the rest go on.</summary>
internal sealed class BatchPaths(EllipseCmdlet cmdlet)
{
    private readonly List<string> found = [];
    private readonly List<(ErrorKind Kind, string Message, object? Target)> failures = [];

    /// <summary>The full paths that were named and are not there.</summary>
    public List<string> Absent { get; } = [];

    public void Add(object? item, bool isLiteral)
    {
        if (Values.Unwrap(item) is string path)
        {
            AddPath(path, isLiteral);
        }
        else if (Values.AsList(item) is { } list)
        {
            foreach (object? element in list)
            {
                Add(element, isLiteral);
            }
        }
        else if (Paths.OfItem(item) is string file)
        {
            AddPath(file, isLiteral: true);
        }
        else
        {
            failures.Add((Errors.InvalidInput, $"A batch takes folders and files, not {Values.Describe(item)}.", item));
        }
    }

    /// <summary>The full paths. With none the command ends, so that an unmounted share never looks like a night with nothing new.</summary>
    public IReadOnlyList<string> Finish()
    {
        if (found.Count == 0)
        {
            (ErrorKind kind, string message, object? target) = failures.FirstOrDefault((Errors.MissingInput, "There is no folder. Give one, or pipe folders or files in.", null));
            throw cmdlet.Fail(kind, message, target);
        }

        failures.ForEach(failure => cmdlet.WriteError(failure.Kind, failure.Message, failure.Target));
        return found;
    }

    private void AddPath(string path, bool isLiteral)
    {
        try
        {
            string literal = Paths.Literal(cmdlet.SessionState, path);
            bool isPattern = !isLiteral && Wildcards.AreIn(path);
            List<string> matches = isPattern ? Wildcards.Match(literal) : [Path.TrimEndingDirectorySeparator(literal)];
            ILookup<bool, string> byExistence = matches.ToLookup(Path.Exists);
            found.AddRange(byExistence[true]);
            Absent.AddRange(byExistence[false]);
            if (isPattern && matches.Count > 0)
            {
                failures.AddRange(byExistence[false].Select(match => (Errors.FolderUnreadable, $"A folder in '{match}' cannot be listed.", (object?)path)));
            }
            else if (!byExistence.Contains(true))
            {
                failures.Add((Errors.FileNotFound, $"There is no folder or file '{path}'.", path));
            }
        }
        catch (ArgumentException error)
        {
            failures.Add((Errors.FileNotFound, error.Message, path));
        }
    }
}
