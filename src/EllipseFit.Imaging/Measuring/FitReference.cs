using EllipseFit.Baselines;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Text;

namespace EllipseFit.Imaging.Measuring;

/// <summary>A fit that comes back as input, in pixels: the fit itself, or what a saved row still holds of it.</summary>
/// <param name="Ellipse">Not valid where the fit found nothing.</param>
internal sealed record FitReference(FrameAddress Address, Ellipse Ellipse, double Blur, bool IsUsable)
{
    public int Id { get; init; }

    public int? GridRow { get; init; }

    public int? GridColumn { get; init; }

    public FitFlags? Flags { get; init; }

    /// <summary>A row that was saved without the column has a size if it is usable.</summary>
    public bool HasSize { get; init; }

    public int? ParentId { get; init; }

    /// <summary>Null for a saved row, which has no model and no covariance.</summary>
    public FitResult? Fit { get; init; }

    public static FitReference Of(FitResult fit) =>
        new(FrameAddress.Of(fit.Origin), fit.GetPixelEllipse(), fit.Estimate.Blur.Value, fit.IsUsable)
        {
            Id = fit.Id,
            GridRow = fit.GridRow,
            GridColumn = fit.GridColumn,
            Flags = fit.Flags,
            HasSize = fit.HasSize,
            ParentId = fit.ParentId,
            Fit = fit,
        };

    /// <summary>Throws a <see cref="FormatException"/> that says what is missing.</summary>
    public static FitReference Read(Row row)
    {
        bool isEmpty = Comparison.Parameters.All(name => row.Has(name) && row.Number(name) is null or double.NaN);
        Ellipse ellipse = isEmpty ? Outline.Undefined.ToEllipse() : EllipseRow.Read(row);
        double pixelSize = !isEmpty && EllipseRow.ReadScale(row) is { } scale ? Math.Sqrt(scale.PixelWidth * scale.PixelHeight) : 1;
        bool isUsable = !isEmpty && row.Boolean("IsUsable") != false && (row.Flags() & Estimate.UnusableFlags) is null or FitFlags.None;
        return new(FrameAddress.Read(row), ellipse, (row.Number("Blur") ?? 0) / pixelSize, isUsable)
        {
            Id = row.WholeNumber("Id") ?? 0,
            GridRow = row.WholeNumber("GridRow"),
            GridColumn = row.WholeNumber("GridColumn"),
            Flags = row.Flags(),
            HasSize = !isEmpty && (row.Boolean("HasSize") ?? isUsable),
            ParentId = row.WholeNumber("ParentId"),
        };
    }
}
