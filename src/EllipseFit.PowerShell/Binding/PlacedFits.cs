using EllipseFit.Estimation;
using EllipseFit.Imaging.Text;
using EllipseFit.Metrology;

namespace EllipseFit.PowerShell.Binding;

/// <summary>Takes fits, or their saved rows, for what is measured between them.</summary>
internal static class PlacedFits
{
    /// <summary>Null for a spreadsheet's blank line. Throws a <see cref="FormatException"/> for anything else that is no fit.</summary>
    public static PlacedOutline? Read(object? item) => Values.Unwrap(item) is FitResult fit ? PlacedOutline.Of(fit)
        : Values.ToRow(item) is var row && row.IsBlank && row.Names.Count > 0 ? null
        : PlacedRow.Read(row, needsErrors: true);

    /// <summary>With the error of the pixel size that the user gives, in the fit's unit.</summary>
    public static double ScaleError(double pixelSizeError, double? pixelSize) =>
        pixelSizeError / pixelSize ?? throw new FormatException("-PixelSizeError needs fits that were converted from square pixels with -Unit.");
}
