using System.Text.Json;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Plots;
using EllipseFit.Imaging.Text;
using EllipseFit.Uncertainty;

namespace EllipseFit.Imaging.Reports;

/// <summary>One fit, as the page draws it on its frame.</summary>
internal sealed class ReportMark(int frame, string label)
{
    /// <summary>How the page names each level of <see cref="Trust"/>.</summary>
    public static (string Name, string Sign, string Meaning)[] Levels { get; } =
    [
        ("Rejected", "×", "nothing holds"),
        ("Centre only", "+", "its place holds"),
        ("Size only", "◐", "its place and size hold"),
        ("Usable", "●", "every number holds"),
    ];

    public int Frame => frame;

    /// <summary>Null for a fit that is known only by its verdicts.</summary>
    public Trust? Trust { get; init; }

    /// <summary>In the pixels of its frame, or of its map once that is laid out.</summary>
    public Ellipse Ellipse { get; set; }

    /// <summary>The gravest first. A saved row has only its reason.</summary>
    public FailedCheck[] Failures { get; init; } = [];

    public bool IsSaved { get; init; }

    public TrackStep? Step { get; init; }

    public List<ReportVerdict> Verdicts { get; } = [];

    public FitTile? Tile { get; set; }

    /// <summary>Throws a <see cref="FormatException"/> that says what is wrong with the row.</summary>
    public static Trust TrustOf(Row row)
    {
        // Version 1.0 has only IsUsable and the flags.
        FitFlags? faults = row.Flags() & Estimate.UnusableFlags;
        return row.Boolean("IsUsable") ?? (faults ?? 0) == 0 && !row.Has("HasSize") ? Uncertainty.Trust.Usable
            : row.Boolean("HasSize") == true ? Uncertainty.Trust.Size
            : row.Boolean("HasCenter") ?? faults == FitFlags.Unresolved ? Uncertainty.Trust.Center
            : Uncertainty.Trust.None;
    }

    /// <summary>What a saved row's reason still tells.</summary>
    public static FailedCheck[] FailuresOf(string? reason) => reason is null ? [] :
        [new(new(reason, FitFlags.None, Uncertainty.Trust.None, "", Array.Find(Verdict.All, check => check.Reason == reason)?.Advice ?? ""))];

    /// <param name="indexOf">Of a check, in the page's list of them.</param>
    public void Write(Utf8JsonWriter json, Func<Check, int> indexOf)
    {
        json.WriteStartObject();
        json.WriteNumber("frame", frame);
        json.WriteString("label", label);
        json.WriteIfKnown("trust", (int?)Trust);
        json.WriteIfKnown("track", Step?.TrackId);
        json.WriteIfKnown("step", Step?.Step);
        if (Ellipse.IsValid)
        {
            json.WriteArray("ellipse", [Ellipse.CenterX, Ellipse.CenterY, Ellipse.SemiMajorAxis, Ellipse.SemiMinorAxis, Ellipse.AngleDegrees], value => json.WriteRounded(Math.Round(value, 2), 10));
        }

        if (Failures.Length > 0)
        {
            json.WriteArray("failures", Failures, failure =>
            {
                json.WriteStartObject();
                json.WriteNumber("check", indexOf(failure.Check));
                json.WriteIfKnown("value", failure.Value);
                json.WriteIfKnown("limit", failure.Limit);
                json.WriteEndObject();
            });
        }

        if (Verdicts.Count > 0)
        {
            json.WriteString("verdict", ReportVerdict.WorstOf(Verdicts).ToString());
            json.WriteArray("verdicts", Verdicts, verdict => json.WriteStringValue(verdict.Text));
        }

        if (IsSaved)
        {
            json.WriteBoolean("isSaved", true);
        }

        Tile?.Write(json);
        json.WriteEndObject();
    }
}
