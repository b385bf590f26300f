using System.Text;
using System.Text.Json;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Writing;

/// <summary>A camera as a JSON object: a version, then each field that is known, under its property's name.</summary>
internal static class CameraJson
{
    public const string VersionKey = "Version";
    public const int Version = 1;

    /// <summary>The text of a camera file.</summary>
    public static string ToText(Camera camera)
    {
        using MemoryStream bytes = new();
        using (Utf8JsonWriter json = new(bytes, new JsonWriterOptions { Indented = true }))
        {
            Write(json, camera);
        }

        return Encoding.UTF8.GetString(bytes.ToArray()).ReplaceLineEndings("\n") + "\n";
    }

    public static void Write(Utf8JsonWriter json, Camera camera)
    {
        json.WriteStartObject();
        json.WriteNumber(VersionKey, Version);
        json.WriteIfKnown(nameof(Camera.Gain), camera.Gain);
        json.WriteIfKnown(nameof(Camera.Offset), camera.Offset);
        json.WriteIfKnown(nameof(Camera.ReadNoise), camera.ReadNoise);
        json.WriteIfKnown(nameof(Camera.Step), camera.Step);
        json.WriteIfKnown(nameof(Camera.Saturation), camera.Saturation);
        if (camera.Gamma is string curve)
        {
            json.WriteString(nameof(Camera.Gamma), curve);
        }
        else
        {
            json.WriteIfKnown(nameof(Camera.Gamma), camera.Curve?.Exponent);
        }

        json.WriteIfKnown(nameof(Camera.PixelSize), camera.PixelSize);
        json.WriteIfKnown(nameof(Camera.PixelSizeError), camera.PixelSizeError);
        if (camera.Unit is not null)
        {
            json.WriteString(nameof(Camera.Unit), camera.Unit);
        }

        json.WriteIfKnown(nameof(Camera.GainError), camera.GainError);
        json.WriteIfKnown(nameof(Camera.OffsetError), camera.OffsetError);
        json.WriteIfKnown(nameof(Camera.ReadNoiseError), camera.ReadNoiseError);
        json.WriteEndObject();
    }

    /// <summary>Reads exactly what <see cref="Write"/> writes. Files that people edit need a more lenient reader.</summary>
    /// <exception cref="NotSupportedException">A later version wrote it.</exception>
    public static Camera Read(JsonElement json)
    {
        json.RequireVersion(VersionKey, Version);
        return new Camera
        {
            Gain = json.OptionalNumber(nameof(Camera.Gain)),
            Offset = json.OptionalNumber(nameof(Camera.Offset)),
            ReadNoise = json.OptionalNumber(nameof(Camera.ReadNoise)),
            Step = json.OptionalNumber(nameof(Camera.Step)),
            Saturation = json.OptionalNumber(nameof(Camera.Saturation)),
            Curve = json.TryGetProperty(nameof(Camera.Gamma), out JsonElement gamma) ? ToneCurve.From(gamma.ToString()) : null,
            PixelSize = json.OptionalNumber(nameof(Camera.PixelSize)),
            PixelSizeError = json.OptionalNumber(nameof(Camera.PixelSizeError)),
            Unit = json.TryGetProperty(nameof(Camera.Unit), out JsonElement unit) ? unit.GetString() : null,
            GainError = json.OptionalNumber(nameof(Camera.GainError)),
            OffsetError = json.OptionalNumber(nameof(Camera.OffsetError)),
            ReadNoiseError = json.OptionalNumber(nameof(Camera.ReadNoiseError)),
        }.Validate();
    }
}
