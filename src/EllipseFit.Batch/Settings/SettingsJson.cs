using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using EllipseFit.Estimation;
using EllipseFit.Imaging.Measuring;
using EllipseFit.Imaging.Text;
using EllipseFit.Imaging.Writing;
using EllipseFit.Optics;
using EllipseFit.Sensing;

namespace EllipseFit.Batch.Settings;

/// <summary>
/// Settings as one flat JSON object, which is both how two runs are compared and how the settings reach a Slurm task.
/// It is made from the records' own properties, so a new option cannot be forgotten. Defaults are left out, so a new
/// option does not make an old batch look different. Only the interior is always there, since its default has changed.
/// </summary>
internal static class SettingsJson
{
    private const string InteriorKey = nameof(FitOptions.Interior);

    // Version 1.0.0 recorded no interior for this one, whether it was asked for or came as the default.
    private const string UnrecordedInterior = "Flat";

    private const int LongestShownSetting = 200;

    private static readonly JsonSerializerOptions Options = new()
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters =
        {
            new JsonStringEnumConverter(),
            new Converter<Shape>(shape => shape.Name, node => Shape.Parse((string)node!)),
            new Converter<Interior>(interior => interior.Name, node => Interior.Parse((string)node!)),
            new Converter<Camera>(WriteCamera, node => CameraFile.Parse(node.ToJsonString())),
            new Converter<EllipseImage>(mask => MaskText.Write(mask), node => MaskText.Read((string)node!)),
        },
    };

    public static JsonObject Write(BatchSettings settings)
    {
        JsonObject defaults = Flatten(new BatchSettings());
        JsonObject given = Flatten(settings with { Frame = settings.Frame?.Distinct().Order().ToArray() });
        return new(given.Where(setting => setting.Key == InteriorKey || !JsonNode.DeepEquals(setting.Value, defaults[setting.Key])).Select(Copy));
    }

    public static BatchSettings Read(JsonObject json)
    {
        FitOptions options = json.Deserialize<FitOptions>(Options)! with { Interior = Interior.Parse((string?)json[InteriorKey] ?? UnrecordedInterior) };
        return json.Deserialize<BatchSettings>(Options)! with { Measure = json.Deserialize<MeasureSettings>(Options)! with { Options = options } };
    }

    /// <summary>How a batch that began with some settings is now asked for others, in words; null if it may go on.</summary>
    public static string? Difference(JsonObject then, JsonObject now)
    {
        // Either could be the very command that began the batch.
        bool isSameInterior = then[InteriorKey] is null && (string?)now[InteriorKey] is var interior && (interior == UnrecordedInterior || interior == Interior.Default.Name);
        string[] changes =
        [
            .. then.Concat(now).Select(setting => setting.Key).Distinct()
                .Where(name => !(isSameInterior && name == InteriorKey))
                .Select(name => (Name: name, Then: Show(then[name]), Now: Show(now[name])))
                .Where(change => change.Then != change.Now)
                .Select(change => Math.Max(change.Then.Length, change.Now.Length) > LongestShownSetting
                    ? $"{change.Name} has changed"
                    : $"{change.Name} was {change.Then} and is now {change.Now}"),
        ];
        return changes.Length > 0 ? string.Join("; ", changes) : null;

        static string Show(JsonNode? value) => value?.ToJsonString() ?? "not given";
    }

    private static JsonObject Flatten(BatchSettings settings)
    {
        JsonObject batch = JsonSerializer.SerializeToNode(settings, Options)!.AsObject();
        JsonObject measure = batch[nameof(BatchSettings.Measure)]!.AsObject();
        return new(measure[nameof(MeasureSettings.Options)]!.AsObject().Concat(measure).Concat(batch)
            .Where(setting => setting.Key is not (nameof(BatchSettings.Measure) or nameof(MeasureSettings.Options)))
            .Select(Copy));
    }

    private static KeyValuePair<string, JsonNode?> Copy(KeyValuePair<string, JsonNode?> setting) => new(setting.Key, setting.Value?.DeepClone());

    // The batch's state has a version of its own.
    private static JsonObject WriteCamera(Camera camera) =>
        new(JsonNode.Parse(CameraJson.ToText(camera))!.AsObject().Where(field => field.Key != CameraJson.VersionKey).Select(Copy));

    private sealed class Converter<T>(Func<T, JsonNode> write, Func<JsonNode, T> read) : JsonConverter<T>
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => read(JsonNode.Parse(ref reader)!);

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) => write(value).WriteTo(writer);
    }
}
