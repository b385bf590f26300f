using System.Text.Json;
using EllipseFit.Geometry;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Writing;

/// <summary>What an exported TIFF page says in its ImageDescription, so that it fits the same after import.</summary>
internal sealed record PageDescription(
    Camera? Camera, double? Foreground, double? Background, SceneTruth? Truth, PixelScale? Calibration, SampleStorage Storage)
{
    /// <summary>How every description starts, so that a reader knows one without parsing it.</summary>
    public const string Prefix = "{\"" + VersionKey + "\":";

    private const string VersionKey = "EllipseFit";
    private const int Version = 1;

    public static PageDescription Of(EllipseImage image) =>
        new(image.Camera, image.Foreground, image.Background, image.Truth, image.Calibration, image.Storage);

    /// <exception cref="NotSupportedException">A later version wrote it.</exception>
    /// <exception cref="FormatException">It is damaged.</exception>
    public static PageDescription Parse(string text)
    {
        try
        {
            using JsonDocument document = JsonDocument.Parse(text);
            JsonElement json = document.RootElement;
            json.RequireVersion(VersionKey, Version);
            return new(
                json.TryGetProperty(nameof(Camera), out JsonElement camera) ? CameraJson.Read(camera) : null,
                json.OptionalNumber(nameof(Foreground)),
                json.OptionalNumber(nameof(Background)),
                json.TryGetProperty(nameof(Truth), out JsonElement truth) ? ReadTruth(truth) : null,
                json.TryGetProperty(nameof(Calibration), out JsonElement scale) ? ReadCalibration(scale) : null,
                new SampleStorage(
                    json.OptionalNumber(nameof(Storage.Lowest)) ?? double.NegativeInfinity,
                    json.OptionalNumber(nameof(Storage.Highest)) ?? double.PositiveInfinity,
                    json.GetProperty(nameof(Storage.IsNonLinear)).GetBoolean()));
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
            json.WriteIfKnown(nameof(Storage.Lowest), Storage.Lowest);
            json.WriteIfKnown(nameof(Storage.Highest), Storage.Highest);
            json.WriteBoolean(nameof(Storage.IsNonLinear), Storage.IsNonLinear);
            json.WriteIfKnown(nameof(Foreground), Foreground);
            json.WriteIfKnown(nameof(Background), Background);
            if (Camera is not null)
            {
                json.WritePropertyName(nameof(Camera));
                CameraJson.Write(json, Camera);
            }

            if (Truth is not null)
            {
                WriteTruth(json, Truth);
            }

            if (Calibration is not null)
            {
                WriteCalibration(json, Calibration);
            }

            json.WriteEndObject();
        }

        return bytes.ToArray();
    }

    private static void WriteTruth(Utf8JsonWriter json, SceneTruth truth)
    {
        json.WriteStartObject(nameof(Truth));
        json.WriteNumber(nameof(truth.CenterX), truth.CenterX);
        json.WriteNumber(nameof(truth.CenterY), truth.CenterY);
        json.WriteNumber(nameof(truth.SemiMajorAxis), truth.SemiMajorAxis);
        json.WriteNumber(nameof(truth.SemiMinorAxis), truth.SemiMinorAxis);
        json.WriteNumber(nameof(truth.AngleDegrees), truth.AngleDegrees);
        json.WriteNumber(nameof(truth.Blur), truth.Blur);
        json.WriteNumber(nameof(truth.Foreground), truth.Foreground);
        json.WriteNumber(nameof(truth.Background), truth.Background);
        json.WriteIfKnown(nameof(truth.DomeFraction), truth.DomeFraction);
        json.WriteEndObject();
    }

    private static SceneTruth ReadTruth(JsonElement json) => new(
        json.Number(nameof(SceneTruth.CenterX)),
        json.Number(nameof(SceneTruth.CenterY)),
        json.Number(nameof(SceneTruth.SemiMajorAxis)),
        json.Number(nameof(SceneTruth.SemiMinorAxis)),
        json.Number(nameof(SceneTruth.AngleDegrees)),
        json.Number(nameof(SceneTruth.Blur)),
        json.Number(nameof(SceneTruth.Foreground)),
        json.Number(nameof(SceneTruth.Background)),
        json.OptionalNumber(nameof(SceneTruth.DomeFraction)));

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
