using System.Text.Json;
using EllipseFit.Optics;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Writing;

/// <summary>A simulated image's scene in its TIFF description. What is left out is a flat or domed ellipse behind a Gaussian, in even light.</summary>
internal static class SceneJson
{
    public static SceneTruth ReadTruth(JsonElement json)
    {
        SceneTruth truth = ReadEllipse(json) with { WallWidth = json.OptionalNumber(nameof(SceneTruth.WallWidth)) };
        return json.TryGetProperty(nameof(truth.Interior), out JsonElement name) ? truth with { Interior = Interior.Parse(name.GetString()!).Name } : truth;
    }

    public static KnownFormation ReadFormation(JsonElement json, SceneTruth truth)
    {
        double[] shape = [.. PointSpread.PlainShape];
        foreach (OpticsPart part in OpticsPart.All)
        {
            if (json.TryGetProperty(part.Name, out JsonElement list))
            {
                double[] values = [.. list.EnumerateArray().Select(value => value.GetDouble())];
                bool isValid = values.Length == part.Size && values.Select((value, i) => part.PriorOf(i, 1) is var prior && value >= prior.Lowest && value <= prior.Highest).All(holds => holds);
                (isValid ? values : throw new FormatException($"{part.Name} must be {part.Size} numbers within their limits.")).CopyTo(shape, part.Offset);
            }
        }

        bool isEvenlyLit = !json.TryGetProperty(nameof(KnownFormation.IsEvenlyLit), out JsonElement even) || even.GetBoolean();
        return PointSpread.Exists([1, .. shape]) ? new(Interior.Parse(truth.Interior), shape, isEvenlyLit) : throw new FormatException("The optics are no point-spread function.");
    }

    public static void Write(Utf8JsonWriter json, SceneTruth truth, KnownFormation? formation)
    {
        json.WriteStartObject();
        json.WriteNumber(nameof(truth.CenterX), truth.CenterX);
        json.WriteNumber(nameof(truth.CenterY), truth.CenterY);
        json.WriteNumber(nameof(truth.SemiMajorAxis), truth.SemiMajorAxis);
        json.WriteNumber(nameof(truth.SemiMinorAxis), truth.SemiMinorAxis);
        json.WriteNumber(nameof(truth.AngleDegrees), truth.AngleDegrees);
        json.WriteNumber(nameof(truth.Blur), truth.Blur);
        json.WriteNumber(nameof(truth.Foreground), truth.Foreground);
        json.WriteNumber(nameof(truth.Background), truth.Background);
        json.WriteIfKnown(nameof(truth.DomeFraction), truth.DomeFraction);
        json.WriteString(nameof(truth.Interior), truth.Interior);
        json.WriteIfKnown(nameof(truth.WallWidth), truth.WallWidth);
        foreach (OpticsPart part in OpticsPart.All.Where(part => formation is not null && !part.IsPlain(formation.OpticsShape)))
        {
            json.WriteStartArray(part.Name);
            Array.ForEach(formation!.OpticsShape[part.Offset..(part.Offset + part.Size)], json.WriteNumberValue);
            json.WriteEndArray();
        }

        if (formation is { IsEvenlyLit: false })
        {
            json.WriteBoolean(nameof(formation.IsEvenlyLit), false);
        }

        json.WriteEndObject();
    }

    private static SceneTruth ReadEllipse(JsonElement json) => new(
        json.Number(nameof(SceneTruth.CenterX)),
        json.Number(nameof(SceneTruth.CenterY)),
        json.Number(nameof(SceneTruth.SemiMajorAxis)),
        json.Number(nameof(SceneTruth.SemiMinorAxis)),
        json.Number(nameof(SceneTruth.AngleDegrees)),
        json.Number(nameof(SceneTruth.Blur)),
        json.Number(nameof(SceneTruth.Foreground)),
        json.Number(nameof(SceneTruth.Background)),
        json.OptionalNumber(nameof(SceneTruth.DomeFraction)));
}
