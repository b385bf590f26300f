using System.Globalization;
using System.Text.Json;

namespace EllipseFit.Imaging.Reports;

internal static class JsonWriting
{
    public static void WriteArray<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            write(item);
        }

        json.WriteEndArray();
    }

    /// <summary>What JSON has no number for becomes a string that JavaScript turns back into one.</summary>
    public static void WriteRounded(this Utf8JsonWriter json, double? value, int digits)
    {
        string text = value?.ToString(double.IsInteger(value.Value) ? "R" : $"G{digits}", CultureInfo.InvariantCulture) ?? "null";
        json.WriteRawValue(double.IsFinite(value ?? 0) ? text : $"\"{text}\"", skipInputValidation: true);
    }

    /// <summary>Writes nothing for a value that is missing or not finite.</summary>
    public static void WriteIfKnown(this Utf8JsonWriter json, string name, double? value)
    {
        if (double.IsFinite(value ?? double.NaN))
        {
            json.WritePropertyName(name);
            json.WriteRounded(value, 7);
        }
    }
}
