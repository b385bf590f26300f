using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using EllipseFit.Batch.Running;
using EllipseFit.Batch.Settings;
using EllipseFit.Batch.State;

namespace EllipseFit.Batch.Slurm;

/// <summary>One task of a job array, as the files that it shares with the submitter.</summary>
internal sealed record ArrayTask(string Folder, int Index)
{
    public const string ListExtension = ".files";

    /// <summary>An empty journal, from which every task's begins.</summary>
    public const string SettingsName = "settings";

    public string Log => Named(".log");

    public bool HasEnded => File.Exists(EndMark);

    private string List => Named(ListExtension);

    private string EndMark => Named(".ended");

    private string JournalPath => Named(".journal");

    /// <summary>The files to fit; after the merge, those that are left.</summary>
    public string[] ReadFiles()
    {
        try
        {
            return JsonSerializer.Deserialize<string[]>(File.ReadAllBytes(List)) ?? [];
        }
        catch (JsonException error)
        {
            throw new BatchException(BatchProblem.BatchStateUnreadable, $"'{List}' is damaged. Delete the folder that holds it, and submit again.", error);
        }
    }

    public void WriteFiles(IEnumerable<string> files) => PendingFile.Replace(List, stream => JsonSerializer.Serialize(stream, files));

    public void MarkEnded() => File.OpenHandle(EndMark, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete).Dispose();

    /// <summary>Does the work, on a compute node. A task that Slurm requeues goes on where it stopped.</summary>
    public void Run(Func<JsonObject, MeasureFile> measurer, int threads, BatchReport report, CancellationToken cancellation)
    {
        if (HasEnded || !File.Exists(List))
        {
            return;
        }

        if (!File.Exists(JournalPath))
        {
            PendingFile.Replace(JournalPath, stream => stream.Write(File.ReadAllBytes(Path.Combine(Folder, SettingsName))));
        }

        using (Journal journal = JournalUpgrade.Open(JournalPath, _ => { }, cancellation))
        {
            string[] pending = ChangeDetector.Pending(ReadFiles(), journal, threads, cancellation);
            new FileRunner(journal, Folder, measurer(journal.Header.Settings), threads, report).Run(pending, cancellation);
            journal.Flush();
        }

        MarkEnded();
    }

    /// <summary>Moves an ended task's results into the batch's journal. Each step can be repeated after a kill.</summary>
    public void MergeInto(Journal batch, BatchReport report, CancellationToken cancellation)
    {
        if (!File.Exists(JournalPath))
        {
            return;
        }

        using (Journal? journal = OpenIfWhole(batch.Header, report, cancellation))
        {
            foreach (JournalEntry entry in journal?.Entries.Values ?? [])
            {
                cancellation.ThrowIfCancellationRequested();
                batch.Append(entry.Record, journal!.ReadRows(entry));
                report.Add(entry.Record);
            }

            batch.Flush();
            WriteFiles(ReadFiles().Where(file => journal?.Entries.ContainsKey(file) != true));
        }

        File.Delete(JournalPath);
    }

    /// <summary>Gives a row to each file that an ended task left undone and that has gone since, for no later run will list it.</summary>
    public void RecordVanished(Journal batch, BatchReport report)
    {
        string[] left = ReadFiles();
        string[] vanished = Array.FindAll(left, InputFinder.HasVanished);
        if (vanished.Length == 0)
        {
            return;
        }

        foreach (string file in vanished.Where(file => !batch.HasRows(file)))
        {
            batch.SetError(file, RowError.Vanished(file));
            report.Add(file, RowError.Vanished(file));
        }

        batch.Flush();
        WriteFiles(left.Except(vanished));
    }

    /// <summary>The mark stays, for a task that Slurm should start again.</summary>
    public void Drop() => File.Delete(List);

    private Journal? OpenIfWhole(JournalHeader expected, BatchReport report, CancellationToken cancellation)
    {
        try
        {
            Journal journal = JournalUpgrade.Open(JournalPath, _ => { }, cancellation);
            if (SettingsJson.Difference(expected.Settings, journal.Header.Settings) is null)
            {
                return journal;
            }

            journal.Dispose();
            report.Warn($"'{JournalPath}' was made with other settings, so its results are not used.");
        }
        catch (BatchException error) when (error.Problem == BatchProblem.BatchStateUnreadable)
        {
            report.Warn($"'{JournalPath}' cannot be read, so its results are not used.");
        }

        return null;
    }

    private string Named(string extension) => Path.Combine(Folder, Index.ToString(CultureInfo.InvariantCulture) + extension);
}
