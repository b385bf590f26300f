using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Populations;

namespace EllipseFit.Imaging.Text;

/// <summary>Reads what a distribution needs from a fit's row.</summary>
internal static class SpecimenRow
{
    /// <summary>All that <see cref="Read"/> looks at.</summary>
    public static string[] Columns(string property) =>
    [
        property, property + "Error", "Source", "Frame", "Channel", "Id", "ParentId", "TrackId", "HasSize", "IsUsable", "Flags", "ErrorId", "Unit",
        "Diameter", "DiameterError", "CenterX", "CenterY", "CenterXError", "CenterYError", "PixelWidth", "PixelHeight", "VisibleFraction",
    ];

    /// <summary>Whether the row says if it has a size.</summary>
    public static bool IsJudged(Row row) => row.Has("HasSize") || row.Has("IsUsable") || row.Has("Flags");

    /// <summary>Throws a <see cref="FormatException"/> that says what is wrong with the row.</summary>
    /// <param name="fit">The fit itself, where the row is not a saved one.</param>
    public static Specimen Read(Row row, string property, Weighting weighting, FitResult? fit)
    {
        if (row["ErrorId"] is not null)
        {
            return Specimen.Unsized;
        }

        if (!row.Has(property) || (weighting != Weighting.Number && !row.Has("Diameter")))
        {
            throw new FormatException($"The row has no column {(row.Has(property) ? "Diameter, which the weights need" : property)}.{row.DelimiterHint()}");
        }

        (FitFlags flags, double diameter) = (row.Flags() ?? FitFlags.None, row.Number("Diameter") ?? double.NaN);
        (double value, double error) = (row.Number(property) ?? double.NaN, row.Number(property + "Error") ?? 0);
        double scaleError = fit is null ? ScaleErrorBound(row, diameter) : fit.Scale?.RelativeError ?? 0;
        double ownVariance = error * error - Math.Pow(scaleError * (Census.LengthPowerOf(property) ?? 0) * value, 2);
        return new()
        {
            Place = (row.Text("Source"), row.WholeNumber("Frame") ?? 0, row.WholeNumber("Channel")),
            Id = row.WholeNumber("Id"),
            ParentId = row.WholeNumber("ParentId"),
            TrackId = row.WholeNumber("TrackId"),

            // Version 1.0 has no such column, and gave a size only to usable rows.
            HasSize = row.Boolean("HasSize") ?? row.Boolean("IsUsable") ?? !(row.Has("HasSize") || row.Has("IsUsable") || (flags & Estimate.UnusableFlags) != 0),
            Value = value,
            Error = ownVariance is > 0 and < double.PositiveInfinity ? Math.Sqrt(ownVariance) : 0,
            Diameter = diameter,
            Unit = LengthUnits.Recognize(row.Text("Unit")) ?? row.Text("Unit"),
            ScaleError = scaleError,
            IsScaleErrorBound = fit is null,
            IsCenterOutside = flags.HasFlag(FitFlags.CutByBorder) && IsCenterOutside(row, flags),
        };
    }

    /// <summary>A row does not say how large its field was. But a straight border hides over half of an ellipse just where it hides the centre.</summary>
    private static bool IsCenterOutside(Row row, FitFlags flags) =>
        (!flags.HasFlag(FitFlags.Occluded) && row.Number("VisibleFraction") < 0.5)
        || (row.Number("PixelWidth") ?? (LengthUnits.Recognize(row.Text("Unit")) == LengthUnits.Pixel ? 1 : null)) is double width
            && (row.Number("CenterX") < -width / 2 || row.Number("CenterY") < -(row.Number("PixelHeight") ?? width) / 2);

    /// <summary>
    /// A saved row has the pixel size's error only inside its other errors. The centre's has none of it, and a diameter's own variance is
    /// at least that of the centre along x and y together.
    /// </summary>
    private static double ScaleErrorBound(Row row, double diameter)
    {
        double Variance(string name) => Math.Pow(row.Number(name) ?? 0, 2);
        double bound = !row.Has("PixelWidth") || LengthUnits.Recognize(row.Text("Unit")) is null or LengthUnits.Pixel
            ? 0
            : Math.Sqrt(Variance("DiameterError") - Variance("CenterXError") - Variance("CenterYError")) / diameter;
        return bound is > 0 and < double.PositiveInfinity ? bound : 0;
    }
}
