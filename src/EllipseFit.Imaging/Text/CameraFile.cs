using System.Text;
using System.Text.Json;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Text;

/// <summary>Reads a camera's JSON file, as we write it and as people edit and save it.</summary>
internal static class CameraFile
{
    private const int LargestFile = 1 << 20;

    /// <summary>Throws a <see cref="FormatException"/> that names the file and the cause.</summary>
    public static Camera Read(string path)
    {
        try
        {
            FileInfo file = new(path);
            if (!file.Exists)
            {
                throw new FormatException(Directory.Exists(path) ? "It is a folder." : "It does not exist.");
            }

            return file.Length <= LargestFile ? Parse(Decode(File.ReadAllBytes(path))) : throw new FormatException("It is larger than 1 MB, so it is no camera file.");
        }
        catch (Exception error) when (error is FormatException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            throw new FormatException($"Cannot read the camera file '{path}'. {error.Message}", error);
        }
    }

    public static Camera Parse(string json)
    {
        if (string.IsNullOrWhiteSpace(json))
        {
            throw new FormatException("It is empty.");
        }

        try
        {
            using JsonDocument document = JsonDocument.Parse(json, new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
            JsonElement root = document.RootElement;
            root = root.ValueKind == JsonValueKind.Array && root.GetArrayLength() == 1 ? root[0] : root;
            return root.ValueKind == JsonValueKind.Object
                ? CameraRow.Read(new Row(root.EnumerateObject().Select(field => (field.Name, ValueOf(field.Value)))))
                : throw new FormatException("It must hold one JSON object, such as { \"Gain\": 0.46 }.");
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            string place = error is JsonException { LineNumber: long line } ? $" at line {line + 1}" : "";
            throw new FormatException($"It is not valid JSON{place}. Names need straight double quotes, and so does a number with a decimal comma.", error);
        }
    }

    private static object? ValueOf(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Null => null,
        JsonValueKind.Number => value.GetDouble(),
        JsonValueKind.String => value.GetString(),
        _ => value.GetRawText(),
    };

    public static string Decode(byte[] bytes)
    {
        // JSON starts with an ASCII letter, so UTF-16 shows even without its mark; Latin-1 keeps the µ of an old editor.
        Encoding guess = bytes switch
        {
            [not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1,
        };
        using StreamReader reader = new(new MemoryStream(bytes), guess, detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd().Replace('\u00a0', ' ').Trim('\ufeff', '\u001a', '\0');
    }
}
