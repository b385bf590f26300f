using System.Collections.Concurrent;
using EllipseFit.Batch.State;

namespace EllipseFit.Batch.Running;

/// <summary>What a run has to tell. Its threads add to it while another shows the progress.</summary>
internal sealed class BatchReport
{
    private readonly ConcurrentQueue<string> warnings = new();
    private readonly ConcurrentDictionary<string, RowError> errors = new(StringComparer.Ordinal);
    private int done;
    private int total = -1;
    private int recorded;

    public (long Done, long? Total) Progress => (Volatile.Read(ref done), Volatile.Read(ref total) is >= 0 and int known ? known : null);

    /// <summary>How many files' results the run has stored.</summary>
    public int Recorded => recorded;

    /// <summary>Each failed file's first error, in the order of the CSV.</summary>
    public IEnumerable<KeyValuePair<string, RowError>> Errors => errors.OrderBy(error => error.Key, StringComparer.Ordinal);

    public List<string> Warnings => [.. warnings];

    public void Begin(int count, int alreadyDone = 0) => (done, total) = (alreadyDone, count);

    public void Advance() => Interlocked.Increment(ref done);

    public void Add(FileRecord record)
    {
        Interlocked.Increment(ref recorded);
        Add(record.Source, record.Error);
    }

    /// <summary>Notes how a file or a folder fared, in place of whatever was noted of it before.</summary>
    public void Add(string path, RowError? error)
    {
        if (error is null)
        {
            errors.TryRemove(path, out _);
        }
        else
        {
            errors[path] = error;
        }
    }

    /// <summary>A warning that many files share is given once.</summary>
    public void Warn(string message)
    {
        const int MostWaiting = 100;
        if (warnings.Count < MostWaiting && !warnings.Contains(message))
        {
            warnings.Enqueue(message);
        }
    }
}
