using EllipseFit.Batch.State;

namespace EllipseFit.Batch.Running;

/// <summary>Tells which files a journal has no current rows for.</summary>
internal static class ChangeDetector
{
    /// <summary>The files that are new, changed or worth another try, in the order of the CSV.</summary>
    public static string[] Pending(IReadOnlyList<string> files, Journal journal, int threads, CancellationToken cancellation)
    {
        bool[] isCurrent = new bool[files.Count];
        JournalEntry?[] settled = new JournalEntry?[files.Count];

        // Threads that took one file at a time would spend much of it contending for the counter and these arrays.
        int share = Math.Clamp(files.Count / 16 / threads, 1, 256);
        Workers.Run((files.Count + share - 1) / share, threads, (part, token) =>
        {
            for (int index = part * share; index < Math.Min((part + 1) * share, files.Count); index++)
            {
                token.ThrowIfCancellationRequested();
                isCurrent[index] = journal.Entries.TryGetValue(files[index], out JournalEntry entry) && IsCurrent(entry, out settled[index], token);
            }
        }, cancellation);

        // These had to be read to be sure of them. With their new stamps on record, the next run need not.
        foreach (JournalEntry entry in settled.Where(entry => entry is not null).Select(entry => entry!.Value))
        {
            cancellation.ThrowIfCancellationRequested();
            journal.Append(entry.Record, journal.ReadRows(entry));
        }

        return [.. files.Where((_, index) => !isCurrent[index]).Order(StringComparer.Ordinal)];
    }

    /// <summary>The CRC of a file's bytes, or null if they cannot be read.</summary>
    public static uint? Content(string path, FileStamp stamp, CancellationToken cancellation)
    {
        try
        {
            // A pipe or a device has no length, and opening one could wait for ever.
            return stamp.Length == 0 ? 0 : Checksum.OfFile(path, cancellation).Crc;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static bool IsCurrent(JournalEntry entry, out JournalEntry? settled, CancellationToken cancellation)
    {
        (FileRecord record, DateTime now, settled) = (entry.Record, DateTime.UtcNow, null);
        if (record.Retry || record.RowCount == 0)
        {
            return false;
        }

        if (FileStamp.Of(record.Source) is not { } stamp)
        {
            // A file that was deleted keeps its rows, however late it went.
            return InputFinder.HasVanished(record.Source);
        }

        if ((stamp.Length, stamp.Modified) != (record.Stamp.Length, record.Stamp.Modified))
        {
            return false;
        }

        if (record.IsSettled && stamp == record.Stamp)
        {
            return true;
        }

        if (record.Content is null || record.Content != Content(record.Source, stamp, cancellation))
        {
            return false;
        }

        settled = stamp.IsSettledAt(now) ? entry with { Record = record with { Stamp = stamp, IsSettled = true } } : null;
        return true;
    }
}
