using System.Text.Json;
using EllipseFit.Geometry;
using EllipseFit.Uncertainty;

namespace EllipseFit.Imaging.Reports;

/// <summary>Writes what the page's script reads, as Page/data.js describes it. The writer escapes whatever could end a script element.</summary>
internal static class ReportData
{
    /// <param name="frames">For each of the rows' frames, its picture or why it has none.</param>
    public static void Write(Stream stream, ReportTable[] tables, ReportRows rows, IReadOnlyList<(FramePicture? Picture, string? Note)> frames, CancellationToken cancellation)
    {
        using Utf8JsonWriter json = new(stream);
        List<Check> checks = [];
        Dictionary<Check, int> indices = [];
        int IndexOf(Check check)
        {
            if (indices.TryAdd(check, checks.Count))
            {
                checks.Add(check);
            }

            return indices[check];
        }

        json.WriteStartObject();
        json.WriteArray("tables", tables.Where(table => table.Count > 0), table => table.Write(json, cancellation));
        json.WriteArray("marks", rows.Marks, mark => mark.Write(json, IndexOf));
        json.WriteArray("checks", checks, check => WriteTexts(json, ("reason", check.Reason), ("measure", check.Measure), ("advice", check.Advice)));
        json.WriteArray("levels", ReportMark.Levels, level => WriteTexts(json, ("name", level.Name), ("sign", level.Sign), ("meaning", level.Meaning)));
        ILookup<int, Ellipse> outlines = rows.Marks.Where(mark => mark.Ellipse.IsValid).ToLookup(mark => mark.Frame, mark => mark.Ellipse);
        json.WriteArray("frames", Enumerable.Range(0, frames.Count), i => WriteFrame(json, rows.Frames[i], frames[i].Picture, frames[i].Note, outlines[i]));
        json.WriteEndObject();
    }

    private static void WriteFrame(Utf8JsonWriter json, ReportFrame frame, FramePicture? picture, string? note, IEnumerable<Ellipse> outlines)
    {
        // A saved row does not say how large its frame was.
        double Extent(Func<Outline, double> end) => Math.Ceiling(1.03 * outlines.Select(Outline.From).Select(end).Append(16).Max());
        json.WriteStartObject();
        json.WriteString("name", frame.Name);
        json.WriteBoolean("isSized", picture is not null || frame.Address.Size is not null);
        json.WriteNumber("width", picture?.Width ?? frame.Address.Size?.Width ?? Extent(one => one.X + one.HalfWidth));
        json.WriteNumber("height", picture?.Height ?? frame.Address.Size?.Height ?? Extent(one => one.Y + one.HalfHeight));
        json.WriteString("note", note ?? picture?.Note ?? "");
        if (picture is not null)
        {
            json.WriteString("type", picture.Type);
            json.WriteBase64String("picture", picture.Bytes);
        }

        json.WriteEndObject();
    }

    private static void WriteTexts(Utf8JsonWriter json, params (string Name, string Text)[] texts)
    {
        json.WriteStartObject();
        Array.ForEach(texts, text => json.WriteString(text.Name, text.Text));
        json.WriteEndObject();
    }
}
