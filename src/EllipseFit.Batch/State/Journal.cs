using System.Diagnostics;
using System.Globalization;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace EllipseFit.Batch.State;

/// <summary>A file's latest record, and where in the journal its rows start.</summary>
internal readonly record struct JournalEntry(FileRecord Record, long Offset);

/// <summary>
/// The append-only file that holds every result. A record counts only if it is whole, and a file's last record wins,
/// so a kill at any byte loses just the record that was being written. Any thread may append, but nothing may read
/// <see cref="Entries"/> meanwhile.
/// </summary>
internal sealed class Journal : IDisposable
{
    public const int Version = 1;

    private const string Title = "EllipseFit batch journal ";

    // A kill loses nothing that was written; this bounds what a power cut loses.
    private static readonly TimeSpan FlushInterval = TimeSpan.FromSeconds(10);

    private readonly SafeFileHandle file;
    private readonly Dictionary<string, JournalEntry> entries = new(PathComparer.Instance);
    private readonly List<CsvRecord> csvs = [];
    private readonly Stopwatch sinceFlush = Stopwatch.StartNew();
    private readonly object gate = new();
    private long end;

    private Journal(string path, SafeFileHandle file, CancellationToken cancellation)
    {
        this.file = file;
        JournalReader reader = new(file);
        CheckVersion(path, reader.ReadTitle());
        Header = reader.Read()?.Header ?? throw Damaged(path);
        while (reader.Read() is { } line)
        {
            cancellation.ThrowIfCancellationRequested();
            Note(line, reader.End);
        }

        (end, DamagedBytes) = (reader.End, reader.DamagedBytes);
        if (RandomAccess.GetLength(file) > end)
        {
            RandomAccess.SetLength(file, end);
        }
    }

    public JournalHeader Header { get; }

    public IReadOnlyDictionary<string, JournalEntry> Entries => entries;

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<CsvRecord> Csvs => csvs;

    public long DamagedBytes { get; }

    /// <summary>How many records have been replaced by later ones.</summary>
    public int Superseded { get; private set; }

    /// <summary>Whether a run came to its end with exactly these results.</summary>
    public bool WasPublished => csvs is [.., { } last] && last.Digest == Digest;

    /// <summary>Of all rows, in whatever order: compacting changes that.</summary>
    public long Digest => entries.Values.Aggregate(0L, (sum, entry) => sum + entry.Record.Digest);

    public static Journal Open(string path, CancellationToken cancellation)
    {
        SafeFileHandle file = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite | FileShare.Delete);
        try
        {
            return new Journal(path, file, cancellation);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Writes the beginning of a journal.</summary>
    public static void Begin(Stream stream, JournalHeader header, CsvRecord? csv)
    {
        stream.Write(Encoding.ASCII.GetBytes($"{Title}{Version}\n"));
        stream.Write(new JournalLine { Header = header }.ToBytes());
        stream.Write(csv is null ? [] : new JournalLine { Csv = csv }.ToBytes());
    }

    public void Append(FileRecord record, IEnumerable<ReadOnlyMemory<byte>> rows) => Append(new JournalLine { File = record }, rows);

    public void Append(CsvRecord record) => Append(new JournalLine { Csv = record }, []);

    public IEnumerable<ReadOnlyMemory<byte>> ReadRows(JournalEntry entry) => FileChunks.Read(file, entry.Offset, entry.Record.Rows.Length);

    /// <summary>Writes a journal that holds only what still counts.</summary>
    public void WriteCompacted(Stream stream, CancellationToken cancellation)
    {
        Begin(stream, Header, csvs.LastOrDefault());
        foreach (JournalEntry entry in entries.Values)
        {
            stream.Write(new JournalLine { File = entry.Record }.ToBytes());
            foreach (ReadOnlyMemory<byte> chunk in ReadRows(entry))
            {
                cancellation.ThrowIfCancellationRequested();
                stream.Write(chunk.Span);
            }
        }
    }

    public void Flush() => RandomAccess.FlushToDisk(file);

    public void Dispose() => file.Dispose();

    private static void CheckVersion(string path, ReadOnlySpan<byte> firstLine)
    {
        string title = Encoding.ASCII.GetString(firstLine[..Math.Min(firstLine.Length, 100)]);
        if (!title.StartsWith(Title, StringComparison.Ordinal) || !int.TryParse(title.AsSpan(Title.Length), NumberStyles.None, CultureInfo.InvariantCulture, out int version))
        {
            throw Damaged(path);
        }

        if (version > Version)
        {
            throw new BatchException(
                BatchProblem.BatchStateUnreadable,
                $"'{path}' is batch state of version {version}, and this EllipseFit reads up to version {Version}. Update the module, or start again with -Force.");
        }
    }

    private static BatchException Damaged(string path) => new(
        BatchProblem.BatchStateUnreadable, $"The beginning of '{path}' is damaged, so the settings of this batch are unknown. Start again with -Force.");

    private void Append(JournalLine line, IEnumerable<ReadOnlyMemory<byte>> rows)
    {
        byte[] text = line.ToBytes();
        lock (gate)
        {
            // The end moves only once all is written, so a record that failed halfway is overwritten by the next.
            long position = end;
            foreach (ReadOnlyMemory<byte> chunk in rows.Prepend(text))
            {
                RandomAccess.Write(file, chunk.Span, position);
                position += chunk.Length;
            }

            Note(line, end = position);
            if (sinceFlush.Elapsed > FlushInterval)
            {
                Flush();
                sinceFlush.Restart();
            }
        }
    }

    private void Note(JournalLine line, long recordEnd)
    {
        if (line.File is { } record)
        {
            int before = entries.Count;
            entries[record.Source] = new(record, recordEnd - record.Rows.Length);
            Superseded += entries.Count == before ? 1 : 0;
        }
        else if (line.Csv is { } csv)
        {
            csvs.Add(csv);
        }
    }
}
