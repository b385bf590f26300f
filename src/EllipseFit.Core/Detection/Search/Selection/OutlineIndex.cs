using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>Finds the items near a place in constant time, by a grid of cells that each list the items reaching into them.</summary>
internal sealed class OutlineIndex(PixelRegion area)
{
    private const int CellBits = 5;

    // Links lie in blocks too small for the large object heap, whose growth calls for full collections.
    private const int BlockBits = 11, Block = 1 << BlockBits;

    // Which sides of an item's reach a cell lies on.
    private const int Leftmost = 1, Topmost = 2;

    [ThreadStatic]
    private static List<int>? scratch;

    private readonly int columns = (area.Width >> CellBits) + 1;
    private int[] heads = [];

    // The first link stands for the end of a list.
    private Link[][] links = [new Link[32]];
    private int linkCount = 1, count;

    /// <summary>Items are numbered in the order of their adding.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Add(PixelRegion reach)
    {
        heads = count == 0 ? new int[columns * ((area.Height >> CellBits) + 1)] : heads;
        (int left, int top, int right, int bottom) = CellsOf(reach);
        for (int row = top; row <= bottom && !reach.IsEmpty; row++)
        {
            for (int column = left; column <= right; column++)
            {
                NextLink() = new(reach.X, reach.Y, -reach.Right, -reach.Bottom, count << 2 | (column == left ? Leftmost : 0) | (row == top ? Topmost : 0), heads[row * columns + column]);
                heads[row * columns + column] = linkCount++;
            }
        }

        count++;
    }

    /// <summary>The items whose reach meets a region, until the thread next asks any index. Several threads may ask at once.</summary>
    public Span<int> Near(PixelRegion region) => CollectionsMarshal.AsSpan(Near(region, scratch ??= []));

    /// <summary>The same, taken from a list of the items.</summary>
    [MethodImpl(Lanes.Warm)]
    public T[] Pick<T>(PixelRegion region, List<T> items)
    {
        Span<int> near = Near(region);
        T[] picked = near.IsEmpty ? [] : new T[near.Length];
        Span<T> places = picked;
        for (int i = 0; i < near.Length; i++)
        {
            places[i] = items[near[i]];
        }

        return picked;
    }

    /// <summary>Fills a list with the items whose reach meets a region, each once.</summary>
    [MethodImpl(Lanes.Hot)]
    public List<int> Near(PixelRegion region, List<int> found)
    {
        found.Clear();
        if (count == 0 || region.IsEmpty)
        {
            return found;
        }

        (int left, int top, int right, int bottom) = CellsOf(region);
        (Vector128<int> limits, Link[][] all, int kept) = (Vector128.Create(region.Right, region.Bottom, -region.X, -region.Y), links, 0);
        CollectionsMarshal.SetCount(found, count + 1);
        Span<int> items = CollectionsMarshal.AsSpan(found);
        for (int row = top; row <= bottom; row++)
        {
            for (int column = left; column <= right; column++)
            {
                // An item is reported from the first cell that it shares with the region. Each is written down, since a branch could not be predicted.
                int needed = (column == left ? 0 : Leftmost) | (row == top ? 0 : Topmost);
                for (int at = heads[row * columns + column]; at > 0;)
                {
                    ref Link link = ref all[at >> BlockBits][at & (Block - 1)];
                    uint misses = Vector128.GreaterThanOrEqual(Unsafe.As<Link, Vector128<int>>(ref link), limits).ExtractMostSignificantBits() | (uint)(needed & ~link.ItemAndSides);
                    (items[kept], kept, at) = (link.ItemAndSides >> 2, kept + (int)((misses - 1) >> 31), link.Next);
                }
            }
        }

        CollectionsMarshal.SetCount(found, kept);
        return found;
    }

    [MethodImpl(Lanes.Inline)]
    private ref Link NextLink()
    {
        if (linkCount >> BlockBits == links.Length)
        {
            links = [.. links, new Link[Block]];
        }
        else if (linkCount == links[0].Length && linkCount < Block)
        {
            Array.Resize(ref links[0], 2 * linkCount);
        }

        return ref links[linkCount >> BlockBits][linkCount & (Block - 1)];
    }

    [MethodImpl(Lanes.Inline)]
    private static int CellOf(int offset, int length) => Math.Min(Math.Max(offset, 0), length) >> CellBits;

    [MethodImpl(Lanes.Inline)]
    private (int Left, int Top, int Right, int Bottom) CellsOf(PixelRegion region) =>
        (CellOf(region.X - area.X, area.Width), CellOf(region.Y - area.Y, area.Height), CellOf(region.Right - 1 - area.X, area.Width), CellOf(region.Bottom - 1 - area.Y, area.Height));

    /// <summary>It starts with the reach, in a form that one comparison of vectors tests.</summary>
    private readonly record struct Link(int Left, int Top, int MinusRight, int MinusBottom, int ItemAndSides, int Next);
}
