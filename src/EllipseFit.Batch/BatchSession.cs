using EllipseFit.Batch.Running;
using EllipseFit.Batch.Slurm;
using EllipseFit.Batch.State;

namespace EllipseFit.Batch;

/// <summary>One command's hold on a destination: its lock, its journal, and the Slurm jobs that work for it.</summary>
internal sealed class BatchSession : IDisposable
{
    private readonly IDisposable hold;
    private readonly BatchReport report;
    private readonly CancellationToken cancellation;

    private BatchSession(StateFolder state, BatchReport report, Func<IReadOnlyList<Submission>, BatchStore> open, CancellationToken cancellation)
    {
        (this.report, this.cancellation, hold) = (report, cancellation, state.Lock());
        try
        {
            Store = open(Submission.All(state));
            Submissions = Submission.All(state);
            foreach (Submission submission in Submissions)
            {
                submission.MergeInto(Store.Journal, report, cancellation);
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public BatchStore Store { get; }

    /// <summary>The jobs that there were when the session began. The results of their ended tasks are in the journal.</summary>
    public IReadOnlyList<Submission> Submissions { get; }

    /// <summary>Begins or resumes a batch.</summary>
    /// <param name="besideTasks">Whether the caller can work while Slurm tasks do.</param>
    public static BatchSession Begin(BatchRequest request, ISlurm slurm, bool besideTasks, BatchReport report, CancellationToken cancellation)
    {
        StateFolder state = request.State;
        state.CheckOwnership(request.Force);
        return new(state, report, Open, cancellation);

        BatchStore Open(IReadOnlyList<Submission> submissions)
        {
            bool startsAgain = request.Force || !state.Exists;
            foreach (Submission submission in submissions)
            {
                ArrayTask[] live = LiveTasks(submission);
                if (live.Length > 0 && (startsAgain || !besideTasks))
                {
                    throw new BatchException(
                        BatchProblem.DestinationInUse,
                        $"'{state.Csv}' is in use by Slurm job {submission.Label}. Wait for it with Receive-EllipseBatch -Wait, or stop it with scancel.");
                }

                submission.EndAllBut(live);
            }

            if (startsAgain && Directory.Exists(state.Slurm))
            {
                Directory.Delete(state.Slurm, recursive: true);
            }

            return BatchStore.Open(state, request.Header, request.Force, report.Warn, cancellation);
        }

        ArrayTask[] LiveTasks(Submission submission)
        {
            try
            {
                return submission.LiveTasks(slurm, countDying: false, cancellation);
            }
            catch (BatchException) when (request.Force)
            {
                // A cluster that cannot be asked must not make the destination useless for ever.
                return [];
            }
        }
    }

    /// <summary>Opens a batch that exists, to take in what its tasks have done.</summary>
    public static BatchSession Join(StateFolder state, ISlurm slurm, BatchReport report, CancellationToken cancellation) =>
        new(state, report, submissions =>
        {
            foreach (Submission submission in submissions)
            {
                submission.EndAllBut(submission.LiveTasks(slurm, countDying: true, cancellation));
            }

            return BatchStore.Open(state, report.Warn, cancellation);
        }, cancellation);

    /// <summary>The inputs that have no current rows.</summary>
    public string[] Pending(BatchRequest request)
    {
        Store.Journal.SetAbsent(request.Inputs.Absent);
        string[] inputs = request.Inputs.Find(Store, report, cancellation);
        if (Submissions.Count > 0 && Submissions.SelectMany(submission => submission.FilesAbandoned()).Except(inputs, PathComparer.Instance).ToArray() is [string first, ..] left)
        {
            report.Warn($"{left.Length} files of an earlier job, such as '{first}', were not fitted and are no inputs of this run. Add them to -Path to fit them.");
        }

        return ChangeDetector.Pending(inputs, Store.Journal, request.Threads, cancellation);
    }

    /// <summary>Writes the CSV and tidies up, which ends the session's work.</summary>
    /// <param name="missing">Files that get a row to say that they were not fitted, so that no gate passes on part of a batch.</param>
    public BatchSummary Finish(IReadOnlyCollection<string> missing)
    {
        BatchRow notFitted = new(new RowError(RowError.NotFitted, "This file has not been fitted yet."));
        Dictionary<string, byte[]> standIns = missing.Distinct(PathComparer.Instance).ToDictionary(path => path, path => CsvFormat.Format(path, notFitted), PathComparer.Instance);
        Store.Publish(standIns, cancellation);
        if (missing.Count == 0)
        {
            DropEndedSubmissions();
        }

        FileRecord[] records = [.. Store.Journal.Entries.Values.Select(entry => entry.Record).Where(record => record.RowCount > 0 && !standIns.ContainsKey(record.Source))];
        Store.Close(cancellation);
        return new BatchSummary
        {
            Destination = Store.State.Csv,
            FileCount = records.Length + standIns.Count,
            RowCount = records.Sum(record => record.RowCount) + standIns.Count,
            FittedCount = report.Recorded,
            ErrorCount = records.Count(record => record.Error is not null),
            MissingCount = standIns.Count,
        };
    }

    /// <summary>Forgets what ended tasks left undone, once something else has taken it on.</summary>
    public void DropEndedSubmissions()
    {
        foreach (Submission submission in Submissions)
        {
            submission.DropMergedTasks();
        }
    }

    /// <summary>Ends the session, and deletes all of the batch's state.</summary>
    public void Discard()
    {
        Store.Dispose();
        Store.State.Delete(hold);
    }

    public void Dispose()
    {
        Store?.Dispose();
        hold.Dispose();
    }
}
