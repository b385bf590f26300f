using EllipseFit.Batch.State;

namespace EllipseFit.Batch.Running;

/// <summary>Measures files on several threads, and puts each one's rows in the journal as soon as it is done.</summary>
/// <param name="folder">For rows that do not fit in memory.</param>
internal sealed class FileRunner(Journal journal, string folder, MeasureFile measure, int threads, BatchReport report)
{
    // Reading a larger file twice costs too much, so one of those is simply fitted again if its stamp is in doubt.
    private const long LargestChecksummed = 64 << 20;

    private int unfinished;

    public void Run(IReadOnlyList<string> files, CancellationToken cancellation)
    {
        unfinished = files.Count;
        report.Begin(files.Count);
        Workers.Run(files.Count, threads, (index, token) =>
        {
            Record(files[index], token);
            Interlocked.Decrement(ref unfinished);
            report.Advance();
        }, cancellation);
    }

    private static bool IsSame(string path, FileStamp? before, FileStamp? after, bool wasSettled, uint? content, CancellationToken cancellation) =>
        (before?.Length, before?.Modified) == (after?.Length, after?.Modified)
        && (after is not { } stamp || (wasSettled && before == after) || content == ChangeDetector.Content(path, stamp, cancellation));

    private void Record(string path, CancellationToken cancellation)
    {
        DateTime now = DateTime.UtcNow;
        FileStamp? stamp = FileStamp.Of(path);
        bool isSettled = stamp?.IsSettledAt(now) ?? false;
        uint? content = stamp is { } known && (!isSettled || known.Length <= LargestChecksummed) ? ChangeDetector.Content(path, known, cancellation) : null;

        using RowSpool rows = new(folder, path);
        foreach (BatchRow row in Guarded(path, cancellation))
        {
            cancellation.ThrowIfCancellationRequested();
            rows.Add(row);
        }

        FileStamp? after = FileStamp.Of(path);
        if (after is null && InputFinder.HasVanished(path))
        {
            // Deleted since it was listed: it is an input only if it could still be read.
            if (rows.FirstError is not null)
            {
                return;
            }
        }
        else if (!IsSame(path, stamp, after, isSettled, content, cancellation))
        {
            // The pixels may be a mixture of two images, which could fit well and be wrong.
            rows.Clear();
            rows.Add(new(new RowError(RowError.FileChanged, $"'{path}' changed while it was being read. The next run will fit it.", IsTransient: true)));
        }

        FileRecord record = new()
        {
            Source = path,
            Stamp = stamp ?? default,
            Content = content,
            IsSettled = isSettled,
            Retry = rows.HasTransientError,
            Error = rows.FirstError,
            RowCount = rows.Count,
            Rows = rows.Checksum,
        };
        journal.Append(record, rows.Read());
        report.Add(record);
    }

    private int ThreadsPerFile() => Math.Max(1, threads / Math.Max(1, Volatile.Read(ref unfinished)));

    /// <summary>The file's rows, with any fault of the fitter's as one more, so that one file cannot stop the night's work.</summary>
    private IEnumerable<BatchRow> Guarded(string path, CancellationToken cancellation)
    {
        using IEnumerator<BatchRow> rows = Enumerable.Repeat(path, 1).SelectMany(file => measure(file, ThreadsPerFile, cancellation)).GetEnumerator();
        BatchRow? last = null;
        while (true)
        {
            string? fault;
            try
            {
                if (rows.MoveNext())
                {
                    (last, fault) = (rows.Current, null);
                }
                else if (last is null)
                {
                    fault = "It holds no frame to fit.";
                }
                else
                {
                    yield break;
                }
            }
            catch (Exception error) when (!cancellation.IsCancellationRequested)
            {
                fault = error.Message;
            }

            if (fault is not null)
            {
                yield return new(new RowError(RowError.FitFailed, $"Cannot fit '{path}': {fault}", IsTransient: true), last?.Frame + 1);
                yield break;
            }

            yield return last!;
        }
    }
}
