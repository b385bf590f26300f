using System.Globalization;
using System.Text;
using EllipseFit.Batch.Running;
using EllipseFit.Batch.State;

namespace EllipseFit.Batch.Slurm;

/// <summary>One job array, as a folder in the batch's state.</summary>
internal sealed class Submission
{
    public const string FolderVariable = "ELLIPSEFIT_TASK_FOLDER";
    public const string LibraryVariable = "ELLIPSEFIT_TASK_LIBRARY";

    // The same for every job: the folder and the command arrive as arguments, which no shell reads as code.
    // Slurm cannot put a log in a folder with a backslash in its path, so there the script does.
    private const string ScriptText = $"""
        #!/bin/sh
        export {FolderVariable}="$1" {LibraryVariable}="$2"
        shift 2
        case "${FolderVariable}" in *\\*) exec >>"${FolderVariable}/$SLURM_ARRAY_TASK_ID.log" 2>&1 ;; esac
        exec "$@"

        """;

    private const string Unfinished = "new-";

    private readonly ArrayTask[] tasks;
    private ArrayTask[] merged = [];

    private Submission(string folder)
    {
        Folder = folder;
        tasks =
        [
            .. Directory.GetFiles(folder, "*" + ArrayTask.ListExtension)
                .Select(list => int.TryParse(Path.GetFileNameWithoutExtension(list), NumberStyles.None, CultureInfo.InvariantCulture, out int index) ? index : -1)
                .Where(index => index >= 0).Order().Select(index => new ArrayTask(folder, index)),
        ];
    }

    public string Folder { get; }

    public string Label => Job?.Id.ToString(CultureInfo.InvariantCulture) ?? Path.GetFileName(Script);

    // The script's name is how the job is found if its id was never noted.
    private string Script => Path.Combine(Folder, $"ellipsefit-{Path.GetFileName(Folder).Split('-')[^1]}.sh");

    private string JobFile => Path.Combine(Folder, "job");

    private SlurmJob? Job =>
        File.Exists(JobFile) && File.ReadAllText(JobFile).Trim().Split(';') is { } parts && long.TryParse(parts[0], CultureInfo.InvariantCulture, out long id)
            ? new(id, parts.ElementAtOrDefault(1))
            : null;

    /// <summary>Oldest first.</summary>
    public static IReadOnlyList<Submission> All(StateFolder state)
    {
        List<Submission> submissions = [];
        foreach (string folder in Directory.Exists(state.Slurm) ? Directory.GetDirectories(state.Slurm).Order(StringComparer.Ordinal).ToArray() : [])
        {
            try
            {
                submissions.AddRange(char.IsAsciiDigit(Path.GetFileName(folder)[0]) ? [new Submission(folder)] : []);
            }
            catch (DirectoryNotFoundException)
            {
                // Another command has just received it.
            }
        }

        return submissions;
    }

    /// <summary>Deals the files out in turn, since neighbours tend to cost the same. The folder appears whole or not at all.</summary>
    public static Submission Create(StateFolder state, JournalHeader header, IReadOnlyList<string> files, int taskCount)
    {
        string name = FormattableString.Invariant($"{DateTime.UtcNow:yyyyMMdd-HHmmss}-{Guid.NewGuid().ToString("N")[..12]}");
        Directory.CreateDirectory(state.Slurm);
        foreach (string leftover in Directory.GetDirectories(state.Slurm, Unfinished + "*"))
        {
            Directory.Delete(leftover, recursive: true);
        }

        string draft = Directory.CreateDirectory(Path.Combine(state.Slurm, Unfinished + name)).FullName;
        PendingFile.Replace(Path.Combine(draft, ArrayTask.SettingsName), stream => Journal.Begin(stream, header, null));
        foreach (IGrouping<int, string> share in files.Select((file, index) => (file, index)).GroupBy(item => item.index % taskCount, item => item.file))
        {
            new ArrayTask(draft, share.Key).WriteFiles(share);
        }

        Directory.Move(draft, Path.Combine(state.Slurm, name));
        return new Submission(Path.Combine(state.Slurm, name));
    }

    public long Start(ISlurm slurm, ArrayOptions options, CancellationToken cancellation)
    {
        File.WriteAllText(Script, ScriptText.ReplaceLineEndings("\n"));
        SlurmJob job;
        try
        {
            job = slurm.Submit(Script, [Folder, options.Library, .. options.Command], new(tasks.Length, options.ConcurrentTasks), options.SbatchArguments, cancellation);
        }
        catch (BatchException)
        {
            // If sbatch timed out and the job got in after all, its tasks now find nothing to do.
            EndAllBut([]);
            throw;
        }

        PendingFile.Replace(JobFile, stream => stream.Write(Encoding.UTF8.GetBytes($"{job.Id}{(job.Cluster is null ? "" : ";")}{job.Cluster}\n")));
        return job.Id;
    }

    /// <summary>The tasks that are waiting or running. Slurm is asked only if one has not said that it is done.</summary>
    /// <param name="countDying">Whether a task that is being stopped still counts. Slurm may be about to requeue it.</param>
    public ArrayTask[] LiveTasks(ISlurm slurm, bool countDying, CancellationToken cancellation)
    {
        ArrayTask[] open = [.. tasks.Where(task => !task.HasEnded)];
        IReadOnlyDictionary<int, string>? queue = open.Length == 0 ? null : slurm.Queue(Script, Job, cancellation);
        return [.. open.Where(task => queue!.TryGetValue(task.Index, out string? state) && (countDying || state != "COMPLETING"))];
    }

    /// <summary>Marks all other tasks as ended. The caller holds the lock, so the job is not just on its way into the queue.</summary>
    public void EndAllBut(ArrayTask[] live)
    {
        foreach (ArrayTask task in tasks.Except(live).Where(task => !task.HasEnded))
        {
            task.MarkEnded();
        }
    }

    /// <summary>Takes in the results of the tasks that have ended. Those that end later count as in progress until the next time.</summary>
    public void MergeInto(Journal batch, BatchReport report, CancellationToken cancellation)
    {
        merged = [.. tasks.Where(task => task.HasEnded)];
        foreach (ArrayTask task in merged)
        {
            task.MergeInto(batch, report, cancellation);
            task.RecordVanished(batch, report);
        }
    }

    public IEnumerable<string> FilesInProgress() => tasks.Except(merged).SelectMany(task => task.ReadFiles());

    public IEnumerable<string> FilesAbandoned() => merged.SelectMany(task => task.ReadFiles());

    /// <summary>A sentence that quotes the end of the log of a task that ended early, or null.</summary>
    public string? LastWords() => merged
        .Where(task => File.Exists(task.Log) && task.ReadFiles().Length > 0)
        .Select(task => (task.Log, Line: File.ReadLines(task.Log).LastOrDefault(line => !string.IsNullOrWhiteSpace(line))))
        .Where(log => log.Line is not null)
        .Select(log => $" The log '{log.Log}' ends: {log.Line!.Trim()}")
        .FirstOrDefault();

    public void DropMergedTasks()
    {
        try
        {
            Array.ForEach(merged, task => task.Drop());
            if (merged.Length == tasks.Length)
            {
                Directory.Delete(Folder, recursive: true);
            }
        }
        catch (IOException)
        {
            // It is gone already, or a task that is exiting holds its log open over NFS. The next command tries again.
        }
    }
}
