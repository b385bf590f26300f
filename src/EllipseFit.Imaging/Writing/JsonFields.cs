using System.Text.Json;

namespace EllipseFit.Imaging.Writing;

/// <summary>In our own JSON a number that is unknown or infinite is left out.</summary>
internal static class JsonFields
{
    public static void WriteIfKnown(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is double number && double.IsFinite(number))
        {
            json.WriteNumber(name, number);
        }
    }

    public static double? OptionalNumber(this JsonElement json, string name) =>
        json.TryGetProperty(name, out _) ? json.Number(name) : null;

    public static double Number(this JsonElement json, string name) =>
        json.TryGetProperty(name, out JsonElement value) && value.ValueKind == JsonValueKind.Number && double.IsFinite(value.GetDouble())
            ? value.GetDouble()
            : throw new FormatException($"{name} must be a number.");

    public static void RequireVersion(this JsonElement json, string name, int newest)
    {
        double version = json.Number(name);
        if (version > newest)
        {
            throw new NotSupportedException(FormattableString.Invariant(
                $"a newer EllipseFit wrote it (format {version}, where this one reads up to {newest}). Update the module"));
        }
    }
}
