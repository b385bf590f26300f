using EllipseFit.Geometry;

namespace EllipseFit.Imaging.Reading.Facts;

/// <summary>Turns the pixel size that a file states into one of our units.</summary>
internal static class FileCalibration
{
    private const double MillimetresPerInch = 25.4;

    /// <summary>Null unless both sizes are real lengths.</summary>
    public static PixelScale? From(double? width, string? widthUnit, double? height, string? heightUnit)
    {
        if (ToLength(width, widthUnit) is not (double x, string unit) || ToLength(height, heightUnit) is not (double y, string otherUnit))
        {
            return null;
        }

        PixelScale scale = new(x, y * LengthUnits.Factor(otherUnit, unit), unit);
        return IsScreenDefault(scale.ConvertTo("mm")) ? null : scale;
    }

    /// <summary>ImageJ takes over the 72 or 96 dpi of a file that it opens, and saves it as a calibration.</summary>
    private static bool IsScreenDefault(PixelScale scale) =>
        scale.PixelWidth == scale.PixelHeight && Math.Round(MillimetresPerInch / scale.PixelWidth, 1) is 72 or 96;

    private static (double Size, string Unit)? ToLength(double? size, string? unit)
    {
        (double factor, string? name) = unit?.Trim().ToLowerInvariant() switch
        {
            "cm" or "centimeter" or "centimeters" or "centimetre" or "centimetres" => (10, "mm"),
            "in" or "inch" or "inches" => (MillimetresPerInch, "mm"),
            "\u00e5" or "angstrom" or "angstroms" => (0.1, "nm"),
            "pm" => (1e-3, "nm"),
            "dm" => (0.1, "m"),
            "km" => (1e3, "m"),
            _ => (1, LengthUnits.Recognize(unit)),
        };
        return size * factor is > 0 and < double.PositiveInfinity and double length && name is not (null or LengthUnits.Pixel) ? (length, name) : null;
    }
}
