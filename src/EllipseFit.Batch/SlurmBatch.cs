using System.Diagnostics;
using EllipseFit.Batch.Running;
using EllipseFit.Batch.Slurm;
using EllipseFit.Batch.State;

namespace EllipseFit.Batch;

/// <summary>How a job array is to be run.</summary>
/// <param name="Library">The folder of the module's assemblies.</param>
/// <param name="Command">The program and arguments that run one task. It finds its folder, its index and the library in the environment.</param>
internal sealed record ArrayOptions(int Tasks, IReadOnlyList<string> SbatchArguments, string Library, IReadOnlyList<string> Command)
{
    /// <summary>How many tasks may run at once; null for as many as the cluster allows.</summary>
    public int? ConcurrentTasks { get; init; }
}

/// <summary>Fits a batch as a Slurm job array. Each task keeps a journal of its own, which is merged when the task has ended.</summary>
internal static class SlurmBatch
{
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(30);

    // A controller that is restarting does not answer for a while, and a night's wait should outlast that.
    private static readonly TimeSpan LongestOutage = TimeSpan.FromMinutes(15);

    /// <summary>Submits the files that have no current rows and belong to no task that is still waiting or running.</summary>
    public static BatchJob Submit(BatchRequest request, ArrayOptions options, ISlurm slurm, BatchReport report, CancellationToken cancellation) =>
        BatchException.WhileWriting(request.State.Csv, () =>
        {
            StateFolder state = request.State;
            bool wasAbsent = !Directory.Exists(state.Folder);
            using BatchSession session = BatchSession.Begin(request, slurm, besideTasks: true, report, cancellation);
            HashSet<string> taken = new(session.Submissions.SelectMany(submission => submission.FilesInProgress()), PathComparer.Instance);
            string[] files = [.. session.Pending(request).Where(file => !taken.Contains(file))];
            if (taken.Count > 0)
            {
                report.Warn($"{taken.Count} files are not submitted again, because their tasks are still waiting or running.");
            }

            if (files.Length == 0)
            {
                if (taken.Count == 0)
                {
                    session.Finish(missing: []);
                }

                session.DropEndedSubmissions();
                return new BatchJob { Destination = state.Csv };
            }

            try
            {
                int tasks = TaskCount(Math.Min(options.Tasks, files.Length), slurm, report, cancellation);
                Submission submission = Submission.Create(state, request.Header, files, tasks);
                session.DropEndedSubmissions();
                long id = submission.Start(slurm, options, cancellation);
                return new BatchJob { Destination = state.Csv, JobId = id, TaskCount = tasks, FileCount = files.Length, LogFolder = submission.Folder };
            }
            catch (BatchException) when (wasAbsent)
            {
                // A first attempt that Slurm refused must not bind the destination to its settings.
                session.Discard();
                throw;
            }
        });

    /// <summary>Merges the results of the tasks that have ended, and writes the CSV.</summary>
    /// <param name="inputs">Where given, its files count as missing unless they have rows.</param>
    /// <returns>The summary, and what to do about any missing files.</returns>
    public static (BatchSummary Summary, string? Advice) Receive(
        StateFolder state, InputFinder? inputs, bool wait, ISlurm slurm, BatchReport report, CancellationToken cancellation) =>
        BatchException.WhileWriting(state.Csv, () =>
        {
            if (!state.Exists)
            {
                throw NothingSubmitted(state);
            }

            if (wait)
            {
                AwaitTasks(state, slurm, report, cancellation);
            }

            using BatchSession session = BatchSession.Join(state, slurm, report, cancellation);
            if (session.Submissions.Count == 0 && !session.Store.Journal.WasPublished)
            {
                // A local run that was cut short: nobody knows which files it had left.
                throw NothingSubmitted(state);
            }

            string[] running = [.. session.Submissions.SelectMany(submission => submission.FilesInProgress())];
            string[] abandoned = [.. session.Submissions.SelectMany(submission => submission.FilesAbandoned())];
            string[] unknown =
                [.. (inputs?.Find(session.Store, report, cancellation) ?? []).Where(file => !session.Store.Journal.HasRows(file)).Except([.. running, .. abandoned], PathComparer.Instance)];
            string advice = string.Concat(
                running.Length == 0 ? "" : $" The tasks for {running.Length} are still waiting or running: use -Wait.",
                abandoned.Length == 0 ? "" : $" The tasks for {abandoned.Length} ended early: submit again.",
                session.Submissions.Select(submission => submission.LastWords()).FirstOrDefault(words => words is not null),
                unknown.Length == 0 ? "" : $" {unknown.Length} were never submitted.");
            BatchSummary summary = session.Finish([.. running, .. abandoned, .. unknown]);
            return (summary, summary.IsComplete ? null : advice.Trim());
        });

    private static BatchException NothingSubmitted(StateFolder state) =>
        new(BatchProblem.BatchNotFound, $"No Slurm job has been submitted for '{state.Csv}'. Give the -Destination that Submit-EllipseBatch was given.");

    private static int TaskCount(int wanted, ISlurm slurm, BatchReport report, CancellationToken cancellation)
    {
        int limit = slurm.LargestArray(cancellation);
        if (wanted > limit)
        {
            report.Warn($"A job array holds at most {limit} tasks on this cluster, so the files are shared among that many.");
        }

        return Math.Min(wanted, limit);
    }

    /// <summary>Waits until no task is left in the queue. It holds no lock, so that a cancelled task can be submitted again meanwhile.</summary>
    private static void AwaitTasks(StateFolder state, ISlurm slurm, BatchReport report, CancellationToken cancellation)
    {
        Stopwatch waited = Stopwatch.StartNew();
        TimeSpan? lastAnswer = null;
        for (int most = 0; ;)
        {
            try
            {
                int live = Submission.All(state).Sum(submission => submission.LiveTasks(slurm, countDying: true, cancellation).Length);
                if (live == 0)
                {
                    return;
                }

                (most, lastAnswer) = (Math.Max(most, live), waited.Elapsed);
                report.Begin(most, most - live);
            }
            catch (BatchException error) when (error.Problem == BatchProblem.SlurmFailed && waited.Elapsed - lastAnswer < LongestOutage)
            {
                report.Warn(error.Message);
            }

            // Sites ask users not to poll the controller hard, so the pause grows with the wait.
            cancellation.WaitHandle.WaitOne(TimeSpan.FromSeconds(Math.Clamp(waited.Elapsed.TotalSeconds / 10, 0.5, LongestPause.TotalSeconds)));
            cancellation.ThrowIfCancellationRequested();
        }
    }
}
