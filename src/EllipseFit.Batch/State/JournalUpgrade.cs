using EllipseFit.Batch.Running;

namespace EllipseFit.Batch.State;

/// <summary>Gives the journal of an earlier version today's columns. Its rows keep their cells, and get empty ones at the end.</summary>
internal static class JournalUpgrade
{
    // Matches no file: it stands for the CSV with the new columns, which is still to be written.
    private static readonly Checksum Unwritten = new(-1, 0);

    /// <summary>Opens a journal that nothing else is writing. If it lacks columns, it is first replaced in one step.</summary>
    /// <param name="check">Sees the journal as it was found, and throws to leave it so.</param>
    public static Journal Open(string path, Action<Journal> check, CancellationToken cancellation)
    {
        Journal found = Journal.Open(path, cancellation);
        try
        {
            check(found);
            if (found.Header.Columns == CsvFormat.Columns)
            {
                return found;
            }

            byte[] rowEnd = NewRowEnd(path, found.Header.Columns);
            using PendingFile wider = PendingFile.Write(Path.GetDirectoryName(path)!, stream => Write(stream, found, rowEnd, cancellation));
            found.Dispose();
            wider.MoveTo(path, cancellation: cancellation);
        }
        catch
        {
            found.Dispose();
            throw;
        }

        return Journal.Open(path, cancellation);
    }

    private static byte[] NewRowEnd(string path, string columns) => CsvFormat.Columns.StartsWith(columns + ",", StringComparison.Ordinal)
        ? [.. Enumerable.Repeat((byte)',', CsvFormat.Columns.AsSpan(columns.Length).Count(',')), (byte)'\n']
        : throw new BatchException(
            BatchProblem.SettingsChanged, $"'{path}' has columns that this EllipseFit does not know, from a newer version. Update the module, or start again with -Force.");

    private static void Write(Stream stream, Journal old, byte[] rowEnd, CancellationToken cancellation)
    {
        Journal.Begin(stream, old.Header with { Columns = CsvFormat.Columns }, null);
        long digest = 0;
        foreach (JournalEntry entry in old.Entries.Values)
        {
            IEnumerable<ReadOnlyMemory<byte>> rows = Widen(old.ReadRows(entry), rowEnd, cancellation);
            FileRecord record = entry.Record with { Rows = rows.Aggregate(default(Checksum), (sum, piece) => sum.Add(piece.Span)) };
            digest += record.Digest;
            stream.Write(new JournalLine { File = record }.ToBytes());
            foreach (ReadOnlyMemory<byte> piece in rows)
            {
                stream.Write(piece.Span);
            }
        }

        // The old CSV is still ours to replace, and a batch that was complete still is.
        foreach (CsvRecord csv in old.Csvs.Append(new(Unwritten, old.WasPublished ? digest : null)))
        {
            stream.Write(new JournalLine { Csv = csv }.ToBytes());
        }
    }

    /// <summary>Replaces the end of each row. A line break within quotes is part of a cell.</summary>
    private static IEnumerable<ReadOnlyMemory<byte>> Widen(IEnumerable<ReadOnlyMemory<byte>> chunks, byte[] rowEnd, CancellationToken cancellation)
    {
        bool isQuoted = false;
        foreach (ReadOnlyMemory<byte> chunk in chunks)
        {
            cancellation.ThrowIfCancellationRequested();
            for (ReadOnlyMemory<byte> rest = chunk; !rest.IsEmpty;)
            {
                int lineEnd = rest.Span.IndexOf((byte)'\n');
                ReadOnlyMemory<byte> line = lineEnd < 0 ? rest : rest[..(lineEnd + 1)];
                rest = rest[line.Length..];
                isQuoted ^= int.IsOddInteger(line.Span.Count((byte)'"'));
                bool endsRow = lineEnd >= 0 && !isQuoted;
                yield return endsRow ? line[..^1] : line;
                if (endsRow)
                {
                    yield return rowEnd;
                }
            }
        }
    }
}
