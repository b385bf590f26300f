using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Metrology;
using EllipseFit.Numerics;

namespace EllipseFit.Imaging.Text;

/// <summary>Reads a fit's outline and errors from its saved row, in the row's own unit.</summary>
internal static class PlacedRow
{
    private static readonly string[] Columns = ["CenterX", "CenterY", "SemiMajorAxis", "SemiMinorAxis", "AngleDegrees"];

    /// <summary>The row's unit, or null if it names none. Throws a <see cref="FormatException"/> for an unknown one.</summary>
    public static string? UnitOf(Row row) => row.Text("Unit") is string text
        ? LengthUnits.Recognize(text) ?? throw new FormatException($"Unit: '{text}' is not px, nm, um, mm or m.")
        : null;

    /// <summary>Throws a <see cref="FormatException"/> that says what is missing. A row with no axes has only a centre.</summary>
    /// <param name="needsErrors">Otherwise a centre with no errors counts as exact.</param>
    public static PlacedOutline Read(Row row, bool needsErrors)
    {
        bool isEmpty = row.Text("ErrorId") is not null || Columns[..2].All(name => row.Has(name) && row.Number(name) is null or double.NaN);
        double[] values = [.. Columns.Select(name => row.Number(name) ?? double.NaN)], errors = [.. Columns.Select(name => row.Number(name + "Error") ?? double.NaN)];
        _ = isEmpty ? [] : row.Numbers([.. Columns[..2], .. needsErrors ? [Columns[0] + "Error", Columns[1] + "Error"] : Array.Empty<string>()]);
        if (values.Any(double.IsInfinity) || errors.Any(error => error < 0))
        {
            throw new FormatException("A fit needs finite numbers, and errors of 0 or more.");
        }

        Ellipse ellipse = new(values[0], values[1], values[2], values[3], values[4]);
        bool isUsable = !isEmpty && row.Boolean("IsUsable") != false && (row.Flags() & Estimate.UnusableFlags) is null or FitFlags.None;
        bool hasShape = ellipse.IsValid && double.IsFinite(errors[2] + errors[3]);
        double[] covariance = hasShape ? CovarianceOf(ellipse, errors, row.Number("DiameterError")) : new double[Outline.Size * Outline.Size];
        (covariance[0], covariance[Outline.Size + 1]) = needsErrors || double.IsFinite(errors[0] + errors[1]) ? (errors[0] * errors[0], errors[1] * errors[1]) : (0, 0);
        return new(ellipse.IsValid ? Outline.From(ellipse) : Outline.Undefined with { X = values[0], Y = values[1] }, covariance, UnitOf(row) ?? LengthUnits.Pixel)
        {
            Source = row.Text("Source"),
            Frame = row.WholeNumber("Frame") ?? 0,
            Channel = row.WholeNumber("Channel"),
            Id = row.WholeNumber("Id") ?? 0,
            ParentId = row.WholeNumber("ParentId"),
            IsUsable = isUsable,
            HasCenter = !isEmpty && (row.Boolean("HasCenter") ?? (isUsable || (row.Flags() & Estimate.UnusableFlags) == FitFlags.Unresolved)),
            HasSize = hasShape && (row.Boolean("HasSize") ?? isUsable),
            Flags = row.Flags() ?? FitFlags.None,
            PixelSize = row.Number("PixelWidth") is > 0 and < double.PositiveInfinity and double size && size == row.Number("PixelHeight") ? size : null,
        };
    }

    /// <summary>A row has lost its covariances, but the diameter's error still tells how far the two axes err together.</summary>
    private static double[] CovarianceOf(Ellipse ellipse, double[] errors, double? diameterError)
    {
        (double a, double b, double major, double minor) = (ellipse.SemiMajorAxis, ellipse.SemiMinorAxis, errors[2], errors[3]);
        double shared = diameterError is double error && double.IsFinite(error)
            ? Math.Clamp((error * error - b / a * major * major - a / b * minor * minor) / 2, -major * minor, major * minor)
            : 0;
        double[] columns = new double[Outline.Size * Outline.Size];
        (columns[12], columns[13], columns[17], columns[18], columns[24]) = (major * major, shared, shared, minor * minor, double.IsFinite(errors[4]) ? errors[4] * errors[4] : 0);
        double[] covariance = FlatMatrix.Propagate(OutlineJacobians.FromEllipse(ellipse), columns, Outline.Size);
        if (!double.IsFinite(errors[4]))
        {
            // A near circle has no angle: it is as unsure of its elongation along the diagonals as along its axes.
            (double sin, double cos) = Math.SinCos(2 * ellipse.AngleRadians);
            FlatMatrix.AddScaled(covariance, FlatMatrix.Propagate([0, 0, -sin, cos, sin], [(major * major + minor * minor - 2 * shared) / 4], 1), 1);
        }

        return covariance;
    }
}
