using EllipseFit.Geometry;

namespace EllipseFit.Detection.Search;

/// <summary>Finds the items near a place in constant time, by a grid of cells that each list the items reaching into them.</summary>
internal sealed class OutlineIndex(PixelRegion area)
{
    private const int Cell = 32;

    private readonly int columns = area.Width / Cell + 1;
    private readonly int[] heads = new int[(area.Width / Cell + 1) * (area.Height / Cell + 1)];
    private readonly List<(int Item, int Next, bool IsLeftmost, bool IsTopmost)> links = [];
    private readonly List<PixelRegion> bounds = [];

    /// <summary>Items are numbered in the order of their adding.</summary>
    public void Add(PixelRegion reach)
    {
        PixelRegion cells = CellsOf(reach);
        for (int row = cells.Y; row < cells.Bottom; row++)
        {
            for (int column = cells.X; column < cells.Right; column++)
            {
                links.Add((bounds.Count, heads[row * columns + column], column == cells.X, row == cells.Y));
                heads[row * columns + column] = links.Count;
            }
        }

        bounds.Add(reach);
    }

    /// <summary>Fills a list with the items whose reach meets a region, each once.</summary>
    public List<int> Near(PixelRegion region, List<int> found)
    {
        found.Clear();
        PixelRegion cells = CellsOf(region);
        for (int row = cells.Y; row < cells.Bottom; row++)
        {
            for (int column = cells.X; column < cells.Right; column++)
            {
                for (int link = heads[row * columns + column]; link > 0; link = links[link - 1].Next)
                {
                    // An item is reported from the first cell that it shares with the region.
                    (int item, _, bool isLeftmost, bool isTopmost) = links[link - 1];
                    if ((isLeftmost || column == cells.X) && (isTopmost || row == cells.Y) && !bounds[item].Intersect(region).IsEmpty)
                    {
                        found.Add(item);
                    }
                }
            }
        }

        return found;
    }

    private PixelRegion CellsOf(PixelRegion region)
    {
        (int left, int right) = (Math.Clamp(region.X - area.X, 0, area.Width) / Cell, Math.Clamp(region.Right - 1 - area.X, 0, area.Width) / Cell);
        (int top, int bottom) = (Math.Clamp(region.Y - area.Y, 0, area.Height) / Cell, Math.Clamp(region.Bottom - 1 - area.Y, 0, area.Height) / Cell);
        return new(left, top, right - left + 1, bottom - top + 1);
    }
}
