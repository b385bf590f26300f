using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Metrology;
using EllipseFit.Numerics;
using EllipseFit.Uncertainty;

namespace EllipseFit.Imaging.Text;

/// <summary>Makes a fit of its saved row again: every column, but no pixels and only the correlations that the errors tell.</summary>
internal static class FitRow
{
    /// <summary>The fit in pixels. Throws a <see cref="FormatException"/> that says what is missing.</summary>
    public static FitResult Read(Row row)
    {
        PlacedOutline placed = PlacedRow.Read(row, needsErrors: true);
        if (double.IsFinite(placed.Outline.X))
        {
            _ = row.Numbers("SemiMajorAxis", "SemiMinorAxis", "AngleDegrees", "SemiMajorAxisError", "SemiMinorAxisError");
        }

        (double width, double height) = placed.Outline.IsValid && EllipseRow.ReadScale(row) is PixelScale scale ? (scale.PixelWidth, scale.PixelHeight) : (1, 1);
        Measured? Value(string name, double unit = 1) => row.Number(name) is double value ? new(value / unit, (row.Number(name + "Error") ?? double.NaN) / unit) : null;
        Measured? Length(string name) => Value(name, Math.Sqrt(width * height));

        Trust trust = placed.IsUsable ? Trust.Usable : placed.HasSize ? Trust.Size : placed.HasCenter ? Trust.Center : Trust.None;
        FitFlags flags = placed.Flags & ~FitFlags.NearlyCircular, fault = (flags & Estimate.UnusableFlags) is not FitFlags.None and var named ? named : FitFlags.PoorFit;
        Estimate estimate = new()
        {
            Outline = placed.Outline.Stretch(1 / width, 1 / height),
            Covariance = FlatMatrix.Propagate(OutlineJacobians.Stretch(placed.Outline, 1 / width, 1 / height), placed.Covariance, Outline.Size),
            DegreesOfFreedom = row.Number("SemiMajorAxis") == row.Number("SemiMinorAxis") && row.Number("SemiMajorAxisError") == row.Number("SemiMinorAxisError") ? 3 : Outline.Size,
            Blur = Length("Blur") ?? Measured.Undefined,
            Foreground = Value("Foreground") ?? Measured.Undefined,
            Background = Value("Background") ?? Measured.Undefined,
            DomeFraction = Value("DomeFraction"),
            Flux = Value("Flux"),
            Wall = Length("WallWidth"),
            FormDeviation = Length("FormDeviation"),
            VisibleFraction = row.Number("VisibleFraction"),
            Interior = row.Text("Interior"),
            ParentId = placed.ParentId,
            Flags = flags,
            ReducedChiSquare = row.Number("ReducedChiSquare") ?? double.NaN,
            Iterations = row.WholeNumber("Iterations") ?? 0,
        };
        return new(
            placed.IsUsable ? estimate : estimate.Fail(new(row.Text("Reason") ?? fault.ToString().Split(',')[0], fault, trust, "a check that a saved row does not name", "Fit the image again to see why.")),
            new FitOrigin(EdgeForm.None, placed.Source, placed.Frame, placed.Channel) { Slice = row.WholeNumber("Slice"), TimePoint = row.WholeNumber("TimePoint") },
            placed.Id,
            row.WholeNumber("GridRow") is int gridRow && row.WholeNumber("GridColumn") is int gridColumn ? (gridRow, gridColumn) : null);
    }
}
