using System.Buffers.Text;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace EllipseFit.Batch.State;

/// <summary>What all the rows of a journal have in common.</summary>
internal sealed record JournalHeader(string Columns, JsonObject Settings);

/// <summary>One image file as it was when it was measured. Its CSV rows follow it in the journal.</summary>
internal sealed record FileRecord
{
    public string Source { get; init; } = "";

    public FileStamp Stamp { get; init; }

    /// <summary>The CRC of the file's bytes, where it was worth reading them for it.</summary>
    public uint? Content { get; init; }

    /// <summary>False if the file was so fresh that it could change again and keep its stamp.</summary>
    public bool IsSettled { get; init; }

    /// <summary>True if it failed for a reason that may pass without the file changing.</summary>
    public bool Retry { get; init; }

    /// <summary>The first error among its rows.</summary>
    public RowError? Error { get; init; }

    public long RowCount { get; init; }

    public Checksum Rows { get; init; }
}

/// <summary>A CSV that the batch wrote or was about to write, and may therefore replace.</summary>
/// <param name="Digest">Of the rows that went into it; null if it holds anything else.</param>
internal sealed record CsvRecord(Checksum File, long? Digest);

/// <summary>One line of a journal: eight hex digits of CRC, a space, and JSON with one of these properties.</summary>
internal sealed record JournalLine
{
    private const int Prefix = 9;

    public JournalHeader? Header { get; init; }

    public FileRecord? File { get; init; }

    public CsvRecord? Csv { get; init; }

    /// <summary>Null for a line that is torn or damaged.</summary>
    public static JournalLine? Parse(ReadOnlySpan<byte> line)
    {
        if (line.Length <= Prefix || !Utf8Parser.TryParse(line[..(Prefix - 1)], out uint crc, out _, 'x') || crc != default(Checksum).Add(line[Prefix..]).Crc)
        {
            return null;
        }

        try
        {
            return JsonSerializer.Deserialize(line[Prefix..], JournalJson.Default.JournalLine);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public byte[] ToBytes()
    {
        byte[] json = JsonSerializer.SerializeToUtf8Bytes(this, JournalJson.Default.JournalLine);
        return [.. Encoding.ASCII.GetBytes($"{default(Checksum).Add(json).Crc:x8} "), .. json, (byte)'\n'];
    }
}

[JsonSourceGenerationOptions(DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingDefault)]
[JsonSerializable(typeof(JournalLine))]
internal sealed partial class JournalJson : JsonSerializerContext;
