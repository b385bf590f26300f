using EllipseFit.Geometry;
using EllipseFit.Imaging.Measuring;
using EllipseFit.Uncertainty;

namespace EllipseFit.Imaging.Plots;

/// <summary>One fit as it is drawn, with its band if it came with one.</summary>
internal sealed record Mark(FitReference Reference, ConfidenceRegion? Region = null)
{
    public Ellipse Ellipse => Reference.Ellipse;

    public bool IsUsable => Reference.IsUsable;

    /// <summary>A rough object is not usable, but its outline still describes it.</summary>
    public bool IsCrossed => !IsUsable && !Reference.HasSize;

    /// <summary>A board's dots go by row and column, so that a wrong order shows.</summary>
    public string Label => Reference is { GridRow: int row, GridColumn: int column }
        ? FormattableString.Invariant($"{row},{column}")
        : FormattableString.Invariant($"{Reference.Id}");
}
