using System.Text.Json;
using EllipseFit.Geometry;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Writing;

/// <summary>What an exported TIFF page says in its ImageDescription, so that it fits the same after import.</summary>
internal sealed record PageDescription(
    Camera? Camera, double? Foreground, double? Background, SceneTruth? Truth, PixelScale? Calibration, SampleStorage Storage, KnownFormation? Formation)
{
    /// <summary>How every description starts, so that a reader knows one without parsing it.</summary>
    public const string Prefix = "{\"" + VersionKey + "\":";

    private const string VersionKey = "EllipseFit";
    private const string GammaKey = "Gamma";
    private const int Version = 1;

    public static PageDescription Of(EllipseImage image) =>
        new(image.Camera, image.Foreground, image.Background, image.Truth, image.Calibration, image.Storage, image.Formation);

    /// <exception cref="NotSupportedException">A later version wrote it.</exception>
    /// <exception cref="FormatException">It is damaged.</exception>
    public static PageDescription Parse(string text)
    {
        try
        {
            using JsonDocument document = JsonDocument.Parse(text);
            JsonElement json = document.RootElement;
            json.RequireVersion(VersionKey, Version);
            SceneTruth? truth = json.TryGetProperty(nameof(Truth), out JsonElement scene) ? SceneJson.ReadTruth(scene) : null;
            return new(
                json.TryGetProperty(nameof(Camera), out JsonElement camera) ? CameraJson.Read(camera) : null,
                json.OptionalNumber(nameof(Foreground)),
                json.OptionalNumber(nameof(Background)),
                truth,
                json.TryGetProperty(nameof(Calibration), out JsonElement scale) ? ReadCalibration(scale) : null,
                ReadStorage(json),
                truth is null ? null : SceneJson.ReadFormation(scene, truth));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or KeyNotFoundException or ArgumentException)
        {
            throw new FormatException(error.Message, error);
        }
    }

    public EllipseImage ApplyTo(EllipseImage image) => image with
    {
        Camera = Camera,
        Foreground = Foreground,
        Background = Background,
        Truth = Truth,
        Formation = Formation,
        Calibration = Calibration,
        Storage = Storage,
    };

    /// <summary>ASCII, as TIFF requires.</summary>
    public byte[] ToBytes()
    {
        using MemoryStream bytes = new();
        using (Utf8JsonWriter json = new(bytes))
        {
            json.WriteStartObject();
            json.WriteNumber(VersionKey, Version);
            WriteStorage(json, Storage);
            json.WriteIfKnown(nameof(Foreground), Foreground);
            json.WriteIfKnown(nameof(Background), Background);
            if (Camera is not null)
            {
                json.WritePropertyName(nameof(Camera));
                CameraJson.Write(json, Camera);
            }

            if (Truth is not null)
            {
                json.WritePropertyName(nameof(Truth));
                SceneJson.Write(json, Truth, Formation);
            }

            if (Calibration is not null)
            {
                WriteCalibration(json, Calibration);
            }

            json.WriteEndObject();
        }

        return bytes.ToArray();
    }

    private static void WriteStorage(Utf8JsonWriter json, SampleStorage storage)
    {
        json.WriteIfKnown(nameof(storage.Lowest), storage.Lowest);
        json.WriteIfKnown(nameof(storage.Highest), storage.Highest);
        json.WriteIfKnown(nameof(storage.Step), storage.Step);
        json.WriteBoolean(nameof(storage.IsNonLinear), storage.IsNonLinear);
        json.WriteIfKnown(GammaKey, storage.DeclaredCurve is { IsSrgb: false } curve ? curve.Exponent : null);
        if (storage.MayBeCurved)
        {
            json.WriteBoolean(nameof(storage.MayBeCurved), true);
        }
    }

    private static SampleStorage ReadStorage(JsonElement json)
    {
        SampleStorage range = new(
            json.OptionalNumber(nameof(SampleStorage.Lowest)) ?? double.NegativeInfinity,
            json.OptionalNumber(nameof(SampleStorage.Highest)) ?? double.PositiveInfinity)
        {
            Step = json.OptionalNumber(nameof(SampleStorage.Step)) is var step and not <= 0 ? step : throw new FormatException("Step must be above 0."),
        };
        ToneCurve? curve = !json.GetProperty(nameof(SampleStorage.IsNonLinear)).GetBoolean() ? null
            : json.OptionalNumber(GammaKey) is double gamma ? ToneCurve.From(gamma) : ToneCurve.Srgb;
        return range.WithTone(curve, json.TryGetProperty(nameof(SampleStorage.MayBeCurved), out JsonElement doubt) && doubt.GetBoolean());
    }

    private static void WriteCalibration(Utf8JsonWriter json, PixelScale scale)
    {
        json.WriteStartObject(nameof(Calibration));
        json.WriteNumber(nameof(scale.PixelWidth), scale.PixelWidth);
        json.WriteNumber(nameof(scale.PixelHeight), scale.PixelHeight);
        json.WriteString(nameof(scale.Unit), scale.Unit);
        json.WriteNumber(nameof(scale.RelativeError), scale.RelativeError);
        json.WriteEndObject();
    }

    private static PixelScale ReadCalibration(JsonElement json)
    {
        PixelScale scale = new(
            json.Number(nameof(PixelScale.PixelWidth)),
            json.Number(nameof(PixelScale.PixelHeight)),
            LengthUnits.Recognize(json.GetProperty(nameof(PixelScale.Unit)).GetString()) ?? LengthUnits.Pixel,
            json.Number(nameof(PixelScale.RelativeError)));
        return scale is { PixelWidth: > 0, PixelHeight: > 0, RelativeError: >= 0, Unit: not LengthUnits.Pixel }
            ? scale
            : throw new FormatException("Calibration must give sizes above 0 in nm, um, mm or m.");
    }
}
