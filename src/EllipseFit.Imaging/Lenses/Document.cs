using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml;
using EllipseFit.Imaging.Text;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace EllipseFit.Imaging.Lenses;

/// <summary>Reads JSON, YAML and OpenCV's XML into one kind of tree: a <see cref="Row"/> for a map, an array for a list, and text or numbers.</summary>
internal static partial class Document
{
    private const int Deepest = 32;

    /// <summary>Throws a <see cref="FormatException"/> that names the cause.</summary>
    public static Row Parse(string text)
    {
        object? root = text.AsSpan().TrimStart() switch
        {
            [] => throw new FormatException("It is empty."),
            ['{' or '[' or '/', ..] => ParseJson(text),
            ['<', ..] => ParseXml(text.TrimStart()),
            _ => ParseYaml(text),
        };
        return (root is object?[] and [var only] ? only : root) as Row ?? throw new FormatException("It must hold one lens, as named values in JSON, YAML or OpenCV's XML.");
    }

    private static object? ParseJson(string text)
    {
        try
        {
            using JsonDocument document = JsonDocument.Parse(text, new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip, MaxDepth = Deepest });
            return Read(document.RootElement);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new FormatException($"It is not valid JSON{(error is JsonException { LineNumber: long line } ? $" at line {line + 1}" : "")}.", error);
        }

        static object? Read(JsonElement value) => value.ValueKind switch
        {
            JsonValueKind.Object => new Row(value.EnumerateObject().Select(field => (field.Name, Read(field.Value)))),
            JsonValueKind.Array => value.EnumerateArray().Select(Read).ToArray(),
            JsonValueKind.Number => value.GetDouble(),
            JsonValueKind.Null => null,
            _ => value.ToString(),
        };
    }

    private static object?[] ParseYaml(string text)
    {
        try
        {
            // OpenCV's first line is not YAML.
            Parser parser = new(new StringReader(OpenCvHeader().Replace(text, "")));
            parser.Consume<StreamStart>();
            List<object?> documents = [];
            while (parser.TryConsume<DocumentStart>(out _))
            {
                documents.Add(Read(parser, 0));
                parser.Consume<DocumentEnd>();
            }

            return documents.Where(document => document is not "").ToArray();
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException)
        {
            throw new FormatException($"It is not valid YAML{(error is YamlException yaml ? $" at line {yaml.Start.Line}" : "")}.{(text.Contains('\t') ? " Indent with spaces, not tabs." : "")}", error);
        }

        static object? Read(Parser parser, int depth)
        {
            List<object?> items = [];
            switch (parser.Consume<ParsingEvent>())
            {
                case Scalar scalar:
                    return scalar is { Style: ScalarStyle.Plain, Value: "null" or "~" } ? null : scalar.Value;
                case NodeEvent start when depth < Deepest:
                    while (!parser.TryConsume<SequenceEnd>(out _) && !parser.TryConsume<MappingEnd>(out _))
                    {
                        items.Add(Read(parser, depth + 1));
                    }

                    return start is MappingStart ? new Row(items.Chunk(2).Select(pair => ($"{pair[0]}", pair[1]))) : items.ToArray();
                case AnchorAlias alias:
                    return $"*{alias.Value}";
                default:
                    throw new FormatException("It is nested too deeply for a lens file.");
            }
        }
    }

    private static object? ParseXml(string text)
    {
        try
        {
            using XmlReader reader = XmlReader.Create(new StringReader(text), new() { DtdProcessing = DtdProcessing.Prohibit, IgnoreComments = true });
            reader.MoveToContent();
            return Read(reader, 0);
        }
        catch (XmlException error)
        {
            throw new FormatException($"It is not valid XML at line {error.LineNumber}.", error);
        }

        // OpenCV writes a list as words, or as elements that are named "_".
        static object? Read(XmlReader reader, int depth)
        {
            (List<(string Name, object? Value)> children, List<string> words, bool isEmpty) = ([], [], reader.IsEmptyElement);
            while (!isEmpty && reader.Read() && reader.NodeType != XmlNodeType.EndElement)
            {
                if (reader.NodeType == XmlNodeType.Element)
                {
                    children.Add((reader.LocalName, depth < Deepest ? Read(reader, depth + 1) : throw new FormatException("It is nested too deeply for a lens file.")));
                }
                else
                {
                    words.AddRange(reader.Value.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Select(word => word.Trim('"')));
                }
            }

            return children.Count == 0 ? (words is [string word] ? word : words.ToArray<object?>())
                : children.TrueForAll(child => child.Name == "_") ? children.Select(child => child.Value).ToArray()
                : new Row(children);
        }
    }

    [GeneratedRegex(@"^[ \t]*%YAML[^\r\n]*", RegexOptions.Multiline)]
    private static partial Regex OpenCvHeader();
}
