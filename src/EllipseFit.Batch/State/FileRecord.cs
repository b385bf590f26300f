using System.Text.Json;

namespace EllipseFit.Batch.State;

/// <summary>
/// One image file as it was when it was measured. Its CSV rows follow it in the journal.
/// Reading these is most of a run that finds nothing new, so they are bare JSON arrays, in the order of the properties.
/// </summary>
internal sealed record FileRecord
{
    public required string Source { get; init; }

    public FileStamp Stamp { get; init; }

    /// <summary>The CRC of the file's bytes, where it was worth reading them for it.</summary>
    public uint? Content { get; init; }

    /// <summary>False if the file was so fresh that it could change again and keep its stamp.</summary>
    public bool IsSettled { get; init; }

    /// <summary>True if it failed for a reason that may pass without the file changing.</summary>
    public bool Retry { get; init; }

    public long RowCount { get; init; }

    public Checksum Rows { get; init; }

    /// <summary>The first error among its rows.</summary>
    public RowError? Error { get; init; }

    /// <summary>Its term in the journal's digest.</summary>
    public long Digest => (Rows.Length << 32) + Rows.Crc;

    /// <exception cref="JsonException">Or another of the reader's, for anything that is not such an array.</exception>
    public static FileRecord Read(ReadOnlySpan<byte> json)
    {
        Utf8JsonReader reader = new(json);
        reader.Read();
        return new()
        {
            Source = Next(ref reader).GetString()!,
            Stamp = new(Next(ref reader).GetInt64(), Next(ref reader).GetInt64(), Next(ref reader).GetInt64()),
            Content = Next(ref reader).TokenType == JsonTokenType.Null ? null : reader.GetUInt32(),
            IsSettled = Next(ref reader).GetBoolean(),
            Retry = Next(ref reader).GetBoolean(),
            RowCount = Next(ref reader).GetInt64(),
            Rows = new(Next(ref reader).GetInt64(), Next(ref reader).GetUInt32()),
            Error = Next(ref reader).TokenType == JsonTokenType.EndArray ? null : new(reader.GetString()!, Next(ref reader).GetString()!),
        };
    }

    public void Write(Utf8JsonWriter writer)
    {
        writer.WriteStartArray();
        writer.WriteStringValue(Source);
        writer.WriteNumberValue(Stamp.Length);
        writer.WriteNumberValue(Stamp.Modified);
        writer.WriteNumberValue(Stamp.Changed);
        if (Content is uint content)
        {
            writer.WriteNumberValue(content);
        }
        else
        {
            writer.WriteNullValue();
        }

        writer.WriteBooleanValue(IsSettled);
        writer.WriteBooleanValue(Retry);
        writer.WriteNumberValue(RowCount);
        writer.WriteNumberValue(Rows.Length);
        writer.WriteNumberValue(Rows.Crc);
        if (Error is not null)
        {
            writer.WriteStringValue(Error.Id);
            writer.WriteStringValue(Error.Message);
        }

        writer.WriteEndArray();
    }

    private static ref Utf8JsonReader Next(ref Utf8JsonReader reader)
    {
        reader.Read();
        return ref reader;
    }
}
