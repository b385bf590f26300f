using EllipseFit.Geometry;

namespace EllipseFit.Imaging.Text;

/// <summary>Reads an ellipse from the columns of a result, in whatever unit that was.</summary>
internal static class EllipseRow
{
    /// <summary>The ellipse in pixels. Throws a <see cref="FormatException"/> that says what is missing.</summary>
    public static Ellipse Read(Row row)
    {
        double[] values = row.Numbers("CenterX", "CenterY", "SemiMajorAxis", "SemiMinorAxis", "AngleDegrees");
        Ellipse ellipse = Check(new Ellipse(values[0], values[1], values[2], values[3], values[4]));
        return ReadScale(row) is PixelScale scale
            ? Outline.From(ellipse).Stretch(1 / scale.PixelWidth, 1 / scale.PixelHeight).ToEllipse()
            : ellipse;
    }

    /// <summary>The size of the row's pixels, or null where its lengths are pixels.</summary>
    public static PixelScale? ReadScale(Row row)
    {
        string? text = row.Text("Unit");
        string unit = text is null ? LengthUnits.Pixel : LengthUnits.Recognize(text) ?? throw new FormatException($"Unit: '{text}' is not px, nm, um, mm or m.");
        if (unit == LengthUnits.Pixel)
        {
            return null;
        }

        return row.Number("PixelWidth") is > 0 and double width && row.Number("PixelHeight") is > 0 and double height && double.IsFinite(width + height)
            ? new PixelScale(width, height, unit)
            : throw new FormatException($"The lengths are in {unit}, and without PixelWidth and PixelHeight they cannot be turned back into pixels.");
    }

    public static Ellipse Check(Ellipse ellipse) => ellipse.IsValid
        ? ellipse.Normalize()
        : throw new FormatException("An ellipse needs finite numbers, and axes above 0. A fit that found nothing has none.");
}
