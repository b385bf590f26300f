using Microsoft.Win32.SafeHandles;

namespace EllipseFit.Batch.State;

/// <summary>Reads a journal's records in order, and steps over whatever fails its checksum.</summary>
internal sealed class JournalReader(SafeFileHandle file)
{
    // Far above any real line, so that a file of junk cannot take all the memory.
    private const int LongestLine = 1 << 27;

    private byte[] buffer = new byte[1 << 18];
    private long bufferStart;
    private int bufferCount;
    private long position;

    /// <summary>Where the last whole record ends.</summary>
    public long End { get; private set; }

    /// <summary>The bytes that were stepped over before <see cref="End"/>. A kill leaves none: it only tears the last record.</summary>
    public long DamagedBytes { get; private set; }

    /// <summary>The first line, which names the format.</summary>
    public ReadOnlySpan<byte> ReadTitle()
    {
        TryReadLine(out ReadOnlySpan<byte> title);
        End = position;
        return title;
    }

    /// <summary>The next whole record, or null at the end.</summary>
    public JournalLine? Read()
    {
        for (long start = position; TryReadLine(out ReadOnlySpan<byte> text); start = position)
        {
            if (JournalLine.Parse(text) is { } line && (line.File is null || TrySkip(line.File.Rows)))
            {
                DamagedBytes += start - End;
                End = position;
                return line;
            }
        }

        return null;
    }

    private bool TryReadLine(out ReadOnlySpan<byte> line)
    {
        for (int wanted = 1; wanted <= LongestLine; wanted = 2 * line.Length)
        {
            line = From(position, wanted);
            if (line.IndexOf((byte)'\n') is >= 0 and int length)
            {
                line = line[..length];
                position += length + 1;
                return true;
            }

            if (line.Length < wanted)
            {
                break;
            }
        }

        line = default;
        return false;
    }

    private bool TrySkip(Checksum rows)
    {
        Checksum seen = default;
        while (seen.Length < rows.Length && From(position + seen.Length, 1) is { IsEmpty: false } bytes)
        {
            seen = seen.Add(bytes[..(int)Math.Min(bytes.Length, rows.Length - seen.Length)]);
        }

        position += seen == rows ? rows.Length : 0;
        return seen == rows;
    }

    /// <summary>The bytes from an offset on: at least as many as wanted, unless the file ends first.</summary>
    private ReadOnlySpan<byte> From(long offset, int wanted)
    {
        if (offset < bufferStart || offset + wanted > bufferStart + bufferCount)
        {
            buffer = wanted > buffer.Length ? new byte[wanted] : buffer;
            (bufferStart, bufferCount) = (offset, 0);
            while (bufferCount < wanted && RandomAccess.Read(file, buffer.AsSpan(bufferCount), offset + bufferCount) is > 0 and int count)
            {
                bufferCount += count;
            }
        }

        return buffer.AsSpan((int)(offset - bufferStart)..bufferCount);
    }
}
