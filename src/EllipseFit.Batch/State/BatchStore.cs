using System.Text;
using System.Text.Json.Nodes;
using EllipseFit.Batch.Settings;
using EllipseFit.Imaging.Writing;

namespace EllipseFit.Batch.State;

/// <summary>A destination's journal, opened for one run by the holder of its lock. The CSV is only ever a copy of it.</summary>
internal sealed class BatchStore : IDisposable
{
    // Long enough for a dashboard or a backup to finish reading the CSV. A spreadsheet that has it open would be waited for in vain.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    private readonly Action<string> warn;

    private BatchStore(StateFolder state, JsonObject? settings, Action<string> warn, CancellationToken cancellation)
    {
        (State, this.warn) = (state, warn);
        state.Sweep();
        Journal = JournalUpgrade.Open(state.Journal, Check, cancellation);

        void Check(Journal found)
        {
            if (settings is not null && SettingsJson.Difference(found.Header.Settings, settings) is { } difference)
            {
                throw new BatchException(
                    BatchProblem.SettingsChanged,
                    $"'{state.Csv}' was begun with other settings: {difference}. Use the same settings, choose another destination, or start again with -Force.");
            }

            if (found.DamagedBytes > 0)
            {
                warn($"{found.DamagedBytes} bytes of '{state.Journal}' are damaged. The files whose results they held will be fitted again, if they still exist.");
            }
        }
    }

    public StateFolder State { get; }

    public Journal Journal { get; }

    /// <summary>Opens a batch that exists, whatever its settings.</summary>
    public static BatchStore Open(StateFolder state, Action<string> warn, CancellationToken cancellation) => new(state, null, warn, cancellation);

    /// <summary>Resumes the batch if its settings are these, and begins one if there is none or if forced to.</summary>
    public static BatchStore Open(StateFolder state, JournalHeader header, bool force, Action<string> warn, CancellationToken cancellation)
    {
        state.CheckOwnership(force);
        if (force || !state.Exists)
        {
            // The old CSV stays until the new one is whole. Noting it now lets a run that resumes this one replace it.
            CsvRecord? old = CurrentCsv(state, cancellation) is { } current ? new(current, null) : null;
            PendingFile.Replace(state.Journal, stream => Journal.Begin(stream, header, old));
        }

        return new(state, header.Settings, warn, cancellation);
    }

    /// <summary>Makes the CSV match the journal, in one step, and leaves it alone if it does.</summary>
    /// <param name="standIns">Rows for files that have no current result, by path.</param>
    public void Publish(IReadOnlyDictionary<string, byte[]> standIns, CancellationToken cancellation)
    {
        if (standIns.Count == 0 && Journal.WasPublished && Journal.Csvs[^1].File == CurrentCsv(State, cancellation))
        {
            return;
        }

        Checksum written = default;
        using PendingFile csv = PendingFile.Write(State.Folder, stream =>
        {
            foreach (ReadOnlyMemory<byte> chunk in CsvChunks(standIns))
            {
                cancellation.ThrowIfCancellationRequested();
                stream.Write(chunk.Span);
                written = written.Add(chunk.Span);
            }
        });

        // Noted before the rename, so that after a kill both the old CSV and the new one are known as ours.
        Journal.Append(new CsvRecord(written, standIns.Count == 0 ? Journal.Digest : null));
        Journal.Flush();
        if (CurrentCsv(State, cancellation) is { Length: > 0 } current && !Journal.Csvs.Any(known => known.File == current))
        {
            SetEditedCsvAside(cancellation);
        }

        csv.MoveTo(State.Csv, Patience, cancellation);
    }

    /// <summary>Ends a run that has published, and drops replaced records once they are as many as the rest.</summary>
    public void Close(CancellationToken cancellation)
    {
        if (Journal.DamagedBytes == 0 && Journal.Superseded <= Journal.Entries.Count)
        {
            return;
        }

        try
        {
            using PendingFile compacted = PendingFile.Write(State.Folder, stream => Journal.WriteCompacted(stream, cancellation));
            Journal.Dispose();
            compacted.MoveTo(State.Journal, cancellation: cancellation);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            warn($"The results are whole, but '{State.Journal}' could not be tidied: {error.Message}");
        }
    }

    public void Dispose() => Journal.Dispose();

    private static Checksum? CurrentCsv(StateFolder state, CancellationToken cancellation)
    {
        Checksum? sum = null;
        HeldFile.Retry(() => sum = File.Exists(state.Csv) ? Checksum.OfFile(state.Csv, cancellation) : null, Patience, cancellation);
        return sum;
    }

    private IEnumerable<ReadOnlyMemory<byte>> CsvChunks(IReadOnlyDictionary<string, byte[]> standIns) =>
        standIns.Keys.Union(Journal.Entries.Values.Select(entry => entry.Record.Source), PathComparer.Instance).Order(StringComparer.Ordinal)
            .SelectMany(source => standIns.TryGetValue(source, out byte[]? row) ? [row] : Journal.ReadRows(Journal.Entries[source]))
            .Prepend(Encoding.UTF8.GetBytes(Journal.Header.Columns + "\n"));

    // Stopping would leave an unattended batch stuck, and overwriting would lose someone's notes.
    private void SetEditedCsvAside(CancellationToken cancellation)
    {
        string aside = Enumerable.Range(1, int.MaxValue)
            .Select(number => Path.ChangeExtension(State.Csv, $"edited-{number}{Path.GetExtension(State.Csv)}"))
            .First(path => !Path.Exists(path));
        HeldFile.Retry(() => File.Move(State.Csv, aside), Patience, cancellation);
        warn($"'{State.Csv}' was changed by something else. That version is now '{aside}', and the results have been written afresh.");
    }
}
