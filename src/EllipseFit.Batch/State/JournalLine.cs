using System.Buffers;
using System.Buffers.Text;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace EllipseFit.Batch.State;

/// <summary>What all the rows of a journal have in common.</summary>
internal sealed record JournalHeader(string Columns, JsonObject Settings);

/// <summary>A CSV that the batch wrote or was about to write, and may therefore replace.</summary>
/// <param name="Digest">Of the rows that went into it; null if it holds anything else.</param>
internal sealed record CsvRecord(Checksum File, long? Digest);

/// <summary>One line of a journal: eight hex digits of CRC, a space, and JSON. That is a file's array, or an object with one of the other properties.</summary>
internal sealed record JournalLine
{
    private const int Prefix = 9;

    public JournalHeader? Header { get; init; }

    [JsonIgnore]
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
            return line[Prefix] == '[' ? new() { File = FileRecord.Read(line[Prefix..]) } : JsonSerializer.Deserialize(line[Prefix..], JournalJson.Default.JournalLine);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException)
        {
            return null;
        }
    }

    public byte[] ToBytes()
    {
        ArrayBufferWriter<byte> json = new();
        using (Utf8JsonWriter writer = new(json))
        {
            if (File is null)
            {
                JsonSerializer.Serialize(writer, this, JournalJson.Default.JournalLine);
            }
            else
            {
                File.Write(writer);
            }
        }

        return [.. Encoding.ASCII.GetBytes($"{default(Checksum).Add(json.WrittenSpan).Crc:x8} "), .. json.WrittenSpan, (byte)'\n'];
    }
}

[JsonSourceGenerationOptions(DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingDefault)]
[JsonSerializable(typeof(JournalLine))]
internal sealed partial class JournalJson : JsonSerializerContext;
