using EllipseFit.Geometry;
using EllipseFit.Imaging.Measuring;
using EllipseFit.Imaging.Text;

namespace EllipseFit.Imaging.Plots;

/// <summary>One row of a track.</summary>
/// <param name="Center">In pixels.</param>
/// <param name="Drift">In the row's unit.</param>
internal sealed record TrackStep(FrameAddress Address, int TrackId, int Step, (double X, double Y) Center, (double X, double Y)? Drift, string Unit)
{
    /// <summary>Throws a <see cref="FormatException"/> that says what is missing.</summary>
    public static TrackStep Read(Row row, FitReference fit) => new(
        fit.Address,
        row.WholeNumber("TrackId")!.Value,
        row.WholeNumber("Step") ?? throw new FormatException("The row has a TrackId, but no Step to place it in time."),
        row.Text("Unit") is null || LengthUnits.Recognize(row.Text("Unit")) == LengthUnits.Pixel || row["PixelWidth"] is not null
            ? (fit.Ellipse.CenterX, fit.Ellipse.CenterY)
            : throw new FormatException("Tracks are drawn over their first frame, and these rows have no size of a pixel. Link the fits as they are in the image."),
        row.Number("DriftX") is double x && row.Number("DriftY") is double y && double.IsFinite(x + y) ? (x, y) : null,
        row.Text("Unit") ?? LengthUnits.Pixel);
}
