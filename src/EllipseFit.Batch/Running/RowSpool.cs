using EllipseFit.Batch.State;
using Microsoft.Win32.SafeHandles;

namespace EllipseFit.Batch.Running;

/// <summary>Holds one file's rows until it is done: in memory, or on disk once a long stack has made too many.</summary>
internal sealed class RowSpool(string folder, string source) : IDisposable
{
    private const int MemoryLimit = 1 << 20;

    private readonly MemoryStream recent = new();
    private SafeFileHandle? spill;

    public Checksum Checksum { get; private set; }

    public long Count { get; private set; }

    public RowError? FirstError { get; private set; }

    public bool HasTransientError { get; private set; }

    private long Spilled => Checksum.Length - recent.Length;

    private ReadOnlyMemory<byte> Recent => recent.GetBuffer().AsMemory(0, (int)recent.Length);

    public void Add(BatchRow row)
    {
        if (recent.Length > MemoryLimit)
        {
            spill ??= File.OpenHandle(PendingFile.NewPath(folder), FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, FileOptions.DeleteOnClose);
            RandomAccess.Write(spill, Recent.Span, Spilled);
            recent.SetLength(0);
        }

        byte[] line = CsvFormat.Format(source, row);
        recent.Write(line);
        (Checksum, Count) = (Checksum.Add(line), Count + 1);
        FirstError ??= row.Error;
        HasTransientError |= row.Error is { IsTransient: true } or { RanOutOfMemory: true };
    }

    public void Clear()
    {
        recent.SetLength(0);
        (Checksum, Count, FirstError, HasTransientError) = (default, 0, null, false);
    }

    public IEnumerable<ReadOnlyMemory<byte>> Read() => spill is null ? [Recent] : FileChunks.Read(spill, 0, Spilled).Append(Recent);

    public void Dispose()
    {
        spill?.Dispose();
        recent.Dispose();
    }
}
