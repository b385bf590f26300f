using System.Text;
using System.Text.Json.Nodes;
using EllipseFit.Batch.Settings;

namespace EllipseFit.Batch.State;

/// <summary>A destination's journal, opened for one run by the holder of its lock. The CSV is only ever a copy of it.</summary>
internal sealed class BatchStore : IDisposable
{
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
            CsvRecord? old = File.Exists(state.Csv) ? new(Checksum.OfFile(state.Csv, cancellation), null) : null;
            PendingFile.Replace(state.Journal, stream => Journal.Begin(stream, header, old));
        }

        return new(state, header.Settings, warn, cancellation);
    }

    /// <summary>Makes the CSV match the journal, in one step, and leaves it alone if it does.</summary>
    /// <param name="standIns">Rows for files that have no current result, by path.</param>
    public void Publish(IReadOnlyDictionary<string, byte[]> standIns, CancellationToken cancellation)
    {
        if (standIns.Count == 0 && Journal.WasPublished && Journal.Csvs[^1].File == CurrentCsv(cancellation))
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
        if (CurrentCsv(cancellation) is { Length: > 0 } current && !Journal.Csvs.Any(known => known.File == current))
        {
            SetEditedCsvAside();
        }

        csv.MoveTo(State.Csv);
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
            compacted.MoveTo(State.Journal);
        }
        catch (IOException error)
        {
            warn($"The results are whole, but '{State.Journal}' could not be tidied: {error.Message}");
        }
    }

    public void Dispose() => Journal.Dispose();

    private Checksum? CurrentCsv(CancellationToken cancellation) => File.Exists(State.Csv) ? Checksum.OfFile(State.Csv, cancellation) : null;

    private IEnumerable<ReadOnlyMemory<byte>> CsvChunks(IReadOnlyDictionary<string, byte[]> standIns) =>
        Journal.Entries.Keys.Union(standIns.Keys).Order(StringComparer.Ordinal)
            .SelectMany(source => standIns.TryGetValue(source, out byte[]? row) ? [row] : Journal.ReadRows(Journal.Entries[source]))
            .Prepend(Encoding.UTF8.GetBytes(Journal.Header.Columns + "\n"));

    // Stopping would leave an unattended batch stuck, and overwriting would lose someone's notes.
    private void SetEditedCsvAside()
    {
        string aside = Enumerable.Range(1, int.MaxValue)
            .Select(number => Path.ChangeExtension(State.Csv, $"edited-{number}{Path.GetExtension(State.Csv)}"))
            .First(path => !Path.Exists(path));
        File.Move(State.Csv, aside);
        warn($"'{State.Csv}' was changed by something else. That version is now '{aside}', and the results have been written afresh.");
    }
}
