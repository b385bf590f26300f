using System.Collections.Concurrent;
using EllipseFit.Batch.State;
using EllipseFit.Imaging.Measuring;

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
        report.Begin(files.Count);
        ConcurrentQueue<string> crowdedOut = RunTogether(files, cancellation);
        if (!crowdedOut.IsEmpty)
        {
            new FileRunner(journal, folder, measure, 1, report).RunTogether([.. crowdedOut], cancellation);
        }
    }

    private static bool IsSame(string path, FileStamp? before, FileStamp? after, bool wasSettled, uint? content, CancellationToken cancellation) =>
        (before?.Length, before?.Modified) == (after?.Length, after?.Modified)
        && (after is not { } stamp || (wasSettled && before == after) || content == ChangeDetector.Content(path, stamp, cancellation));

    /// <summary>Returns the files that ran out of memory among others.</summary>
    private ConcurrentQueue<string> RunTogether(IReadOnlyList<string> files, CancellationToken cancellation)
    {
        ConcurrentQueue<string> crowdedOut = new();
        unfinished = files.Count;
        Workers.Run(files.Count, threads, (index, token) =>
        {
            if (TryRecord(files[index], token))
            {
                report.Advance();
            }
            else
            {
                crowdedOut.Enqueue(files[index]);
            }

            Interlocked.Decrement(ref unfinished);
        }, cancellation);
        return crowdedOut;
    }

    private bool TryRecord(string path, CancellationToken cancellation)
    {
        DateTime now = DateTime.UtcNow;
        FileStamp? stamp = FileStamp.Of(path);
        bool isSettled = stamp?.IsSettledAt(now) ?? false;
        uint? content = stamp is { } known && (!isSettled || known.Length <= LargestChecksummed) ? ChangeDetector.Content(path, known, cancellation) : null;

        using RowSpool rows = new(folder, path);
        foreach (BatchRow row in Guarded(path, cancellation))
        {
            cancellation.ThrowIfCancellationRequested();
            if (threads > 1 && row.Error is { RanOutOfMemory: true })
            {
                return false;
            }

            rows.Add(row);
        }

        FileStamp? after = FileStamp.Of(path);
        if (after is null && InputFinder.HasVanished(path))
        {
            // What was read whole before the file went still holds.
            if (rows.FirstError is not null)
            {
                rows.Clear();
                rows.Add(new(RowError.Vanished(path)));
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
        return true;
    }

    private int ThreadsPerFile() => Math.Max(1, threads / Math.Max(1, Volatile.Read(ref unfinished)));

    /// <summary>The file's rows, with any fault of the fitter's as one more, so that one file cannot stop the night's work.</summary>
    private IEnumerable<BatchRow> Guarded(string path, CancellationToken cancellation)
    {
        using IEnumerator<BatchRow> rows = Enumerable.Repeat(path, 1).SelectMany(file => measure(file, ThreadsPerFile, cancellation)).GetEnumerator();
        BatchRow? last = null;
        while (true)
        {
            Exception? fault;
            try
            {
                if (rows.MoveNext())
                {
                    (last, fault) = (rows.Current, null);
                }
                else if (last is null)
                {
                    fault = new InvalidDataException("It holds no frame to fit.");
                }
                else
                {
                    yield break;
                }
            }
            catch (Exception error) when (!cancellation.IsCancellationRequested)
            {
                fault = error;
            }

            if (fault is not null)
            {
                RowError failure = new(RowError.FitFailed, $"Cannot fit '{path}': {FrameBudget.Explain(fault)}", IsTransient: true);
                yield return new(failure with { RanOutOfMemory = FrameBudget.RanOut(fault) }, last?.Frame + 1);
                yield break;
            }

            yield return last!;
        }
    }
}
