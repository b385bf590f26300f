using EllipseFit.Batch.State;

namespace EllipseFit.Batch.Running;

/// <summary>The rows of inputs that never reach the fitter, so that no gate passes without them.</summary>
internal static class ErrorRecords
{
    /// <summary>Gives a path one error row in place of any others, or for null no row at all.</summary>
    public static void SetError(this Journal journal, string path, RowError? error)
    {
        byte[] row = error is null ? [] : CsvFormat.Format(path, new BatchRow(error));
        FileRecord record = new() { Source = path, Error = error, Retry = error is { IsTransient: true }, RowCount = error is null ? 0 : 1, Rows = default(Checksum).Add(row) };
        journal.Append(record, [row]);
    }

    public static bool HasRows(this Journal journal, string path) => journal.Entries.GetValueOrDefault(path).Record is { RowCount: > 0 };

    /// <summary>A path that is not there has a row for as long as runs name it, so that a typing mistake does not stay for ever.</summary>
    public static void SetAbsent(this Journal journal, IEnumerable<string> absent)
    {
        HashSet<string> named = new(absent, PathComparer.Instance);
        string[] earlier = [.. journal.Entries.Values.Select(entry => entry.Record).Where(IsOfAbsentPath).Select(record => record.Source)];
        foreach (string path in earlier.Where(path => !named.Contains(path)))
        {
            journal.SetError(path, null);
        }

        foreach (string path in named.Where(path => !journal.HasRows(path)))
        {
            journal.SetError(path, new(RowError.FileNotFound, $"There is no folder or file '{path}'."));
        }
    }

    // A listed file that could not be found is worth another try, which tells the two apart.
    private static bool IsOfAbsentPath(FileRecord record) => record is { Retry: false, Error.Id: RowError.FileNotFound };
}
