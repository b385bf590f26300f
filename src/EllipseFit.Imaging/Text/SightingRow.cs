using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Tracking;

namespace EllipseFit.Imaging.Text;

/// <summary>What linking needs of a fit or of its row.</summary>
/// <param name="Point">Null for a row with no centre, whose frame is still a step.</param>
/// <param name="PixelSize">In the unit; null where the row does not say.</param>
/// <param name="IsJudged">Whether the row says if its centre holds.</param>
internal readonly record struct SightingRow(FramePlace Place, TrackPoint? Point, string Unit, double? PixelSize, bool IsJudged)
{
    /// <summary>All that <see cref="Read"/> looks at.</summary>
    public static string[] Columns { get; } =
    [
        "Source", "Frame", "Channel", "Slice", "TimePoint", "CenterX", "CenterY", "Diameter", "Flux", "Foreground", "Background",
        "Unit", "PixelWidth", "PixelHeight", "HasCenter", "IsUsable", "Flags", "ErrorId",
    ];

    public static SightingRow Of(FitResult fit) => new(
        new(fit.Source ?? "", fit.Frame, fit.Channel, fit.Slice, fit.TimePoint),
        fit.HasCenter ? TrackPoint.Of(fit.CenterX, fit.CenterY, fit.Diameter, fit.Flux, fit.Foreground - fit.Background) : null,
        fit.Unit,
        Math.Sqrt(fit.PixelWidth * fit.PixelHeight ?? 1),
        IsJudged: true);

    /// <summary>Throws a <see cref="FormatException"/> that says what is wrong with the row.</summary>
    public static SightingRow Read(Row row)
    {
        bool isFailure = row["ErrorId"] is not null;
        if (!isFailure && !(row.Has("CenterX") && row.Has("CenterY")))
        {
            throw new FormatException($"The row has no CenterX and CenterY.{row.DelimiterHint()}");
        }

        if (row["Source"] is null && row["Frame"] is null && row["TimePoint"] is null)
        {
            throw new FormatException("The row has no Source, Frame or TimePoint to place it in time.");
        }

        int? time = Index(row, "TimePoint");
        FramePlace place = new(row.Text("Source") ?? "", Index(row, "Frame") ?? time ?? 0, Index(row, "Channel"), Index(row, "Slice"), time);
        bool? hasCenter = isFailure ? false : HasCenter(row);
        if (hasCenter == false)
        {
            return new(place, null, LengthUnits.Pixel, 1, IsJudged: true);
        }

        // Beyond this, squares of distances lose the steps in their rounding.
        const double Farthest = 1e15;
        double[] center = row.Numbers("CenterX", "CenterY");
        string unit = row.Text("Unit") is string text ? LengthUnits.Recognize(text) ?? throw new FormatException($"Unit: '{text}' is not px, nm, um, mm or m.") : LengthUnits.Pixel;
        double? pixel = unit == LengthUnits.Pixel ? 1 : row.Number("PixelWidth") * row.Number("PixelHeight") is > 0 and < double.PositiveInfinity and double area ? Math.Sqrt(area) : null;
        return Math.Abs(center[0]) + Math.Abs(center[1]) < Farthest
            ? new(place, TrackPoint.Of(center[0], center[1], row.Number("Diameter"), row.Number("Flux"), row.Number("Foreground") - row.Number("Background")), unit, pixel, hasCenter is not null)
            : throw new FormatException($"The centre ({row.Text("CenterX")}, {row.Text("CenterY")}) is no place.");
    }

    /// <summary>Version 1.0 has no such column. There a centre holds unless a flag other than Unresolved spoils the row.</summary>
    private static bool? HasCenter(Row row) => row.Has("HasCenter") && row.Boolean("HasCenter") is bool stated ? stated
        : row.Flags() is FitFlags flags ? (flags & Estimate.UnusableFlags & ~FitFlags.Unresolved) == 0
        : row.Boolean("IsUsable") ?? (row.Has("HasCenter") ? false : null);

    private static int? Index(Row row, string name) => row.WholeNumber(name) is var index && index < 0 ? throw new FormatException($"{name}: {index} is below 0.") : index;
}
