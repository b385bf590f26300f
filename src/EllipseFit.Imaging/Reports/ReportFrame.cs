using EllipseFit.Geometry;
using EllipseFit.Imaging.Measuring;
using EllipseFit.Imaging.Plots;

namespace EllipseFit.Imaging.Reports;

/// <summary>What some marks lie on.</summary>
/// <param name="MapUnit">For rows whose places are not pixels, such as those on a plane, their unit. They get a map and no picture.</param>
internal sealed record ReportFrame(FrameAddress Address, string? MapUnit = null)
{
    private const double MapSide = 1000, MapMargin = 30;

    public string Name => MapUnit is not null && Address.Source is null ? "Map"
        : Backdrop.TitleOf(Address.Source, Address.Frame, Address.Channel, Address.Image?.Truth) + (MapUnit is null ? "" : ", as a map");

    /// <summary>Moves and scales a map's marks onto a page of its own, and says what that shows.</summary>
    public string LayOutMap(IEnumerable<ReportMark> marks)
    {
        ReportMark[] drawn = [.. marks.Where(mark => mark.Ellipse.IsValid)];
        if (drawn.Length == 0)
        {
            return "Its rows have no outlines.";
        }

        Outline[] outlines = Array.ConvertAll(drawn, mark => Outline.From(mark.Ellipse));
        (double left, double right) = (outlines.Min(one => one.X - one.HalfWidth), outlines.Max(one => one.X + one.HalfWidth));
        (double top, double bottom) = (outlines.Min(one => one.Y - one.HalfHeight), outlines.Max(one => one.Y + one.HalfHeight));
        double zoom = MapSide / Math.Max(right - left, bottom - top);
        foreach ((ReportMark mark, Outline outline) in drawn.Zip(outlines))
        {
            mark.Ellipse = outline.Translate(-left, -top).Stretch(zoom, zoom).Translate(MapMargin, MapMargin).ToEllipse();
        }

        return FormattableString.Invariant(
            $"Its rows are not in pixels, so they are drawn without an image. They span x from {left:G4} to {right:G4} and y from {top:G4} to {bottom:G4} {Quantity.UnitName(MapUnit!)}.");
    }
}
