using EllipseFit.Estimation;
using EllipseFit.Geometry;

namespace EllipseFit.Detection.Masks;

/// <summary>Parts a mask or a label image into its regions, and traces their contours.</summary>
internal sealed class MaskRegions
{
    private readonly Observation stored;
    private readonly PixelRegion area;

    // For each pixel, its region's place in the list, plus 1.
    private readonly int[] owners;

    public MaskRegions(Observation stored, CancellationToken cancellation)
    {
        (this.stored, area, owners) = (stored, stored.Area, new int[stored.Area.Count]);
        bool[] isTopTraced = new bool[area.Count];
        for (int y = area.Y; y < area.Bottom; y++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int x = area.X; x < area.Right; x++)
            {
                MaskRegion? region = At(x, y) ?? (double.IsFinite(stored[x, y]) ? Fill(x, y, cancellation) : null);
                if (region is not null && !isTopTraced[IndexOf(x, y)] && At(x, y - 1) != region)
                {
                    region.Contours.Add(Trace(region, x, y, isTopTraced));
                }
            }
        }

        // The ground is what runs along most of the border, or 0 where labels share the border among them.
        IsBinary = All.Select(region => region.Value).Distinct().Count() <= 2;
        (double Value, int Length)[] border =
            [.. All.GroupBy(region => region.Value).Select(same => (same.Key, same.Sum(region => region.Contours[0].Count(crack => !crack.IsSeen))))];
        (double longest, int length) = border.MaxBy(part => part.Length);
        Ground = 2 * length < border.Sum(part => part.Length) && Array.Exists(border, part => part.Value == 0) ? 0 : longest;
    }

    public List<MaskRegion> All { get; } = [];

    public bool IsBinary { get; }

    /// <summary>The value of the background.</summary>
    public double Ground { get; }

    /// <summary>Null outside the area, and where a pixel is left out.</summary>
    public MaskRegion? At(int x, int y) => x >= area.X && y >= area.Y && x < area.Right && y < area.Bottom && owners[IndexOf(x, y)] is > 0 and int owner ? All[owner - 1] : null;

    private int IndexOf(int x, int y) => (y - area.Y) * area.Width + x - area.X;

    private MaskRegion Fill(int seedX, int seedY, CancellationToken cancellation)
    {
        MaskRegion region = new(stored[seedX, seedY]) { Above = At(seedX, seedY - 1) };
        All.Add(region);
        bool IsOpen(int x, int y) => x >= area.X && y >= area.Y && x < area.Right && y < area.Bottom && owners[IndexOf(x, y)] == 0 && stored[x, y] == region.Value;
        Stack<(int X, int Y)> seeds = new([(seedX, seedY)]);
        while (seeds.TryPop(out (int X, int Y) seed))
        {
            cancellation.ThrowIfCancellationRequested();
            int left = seed.X, y = seed.Y;
            while (IsOpen(left, y) && IsOpen(left - 1, y))
            {
                left--;
            }

            int x = left;
            for (; IsOpen(x, y); x++)
            {
                owners[IndexOf(x, y)] = All.Count;
                for (int next = y - 1; next <= y + 1; next += 2)
                {
                    if (IsOpen(x, next) && (x == left || !IsOpen(x - 1, next)))
                    {
                        seeds.Push((x, next));
                    }
                }
            }

            region.PixelCount += x - left;
            region.Bounds = region.Bounds.Union(new(left, y, x - left, 1));
        }

        return region;
    }

    /// <summary>Sets out along the top of a pixel, and turns right at a corner that the region only touches.</summary>
    private Crack[] Trace(MaskRegion region, int startX, int startY, bool[] isTopTraced)
    {
        List<Crack> cracks = [];
        (int x, int y, int outX, int outY) = (startX, startY, 0, -1);
        do
        {
            isTopTraced[IndexOf(x, y)] |= outY == -1;
            cracks.Add(new(x + outX / 2.0, y + outY / 2.0, outX, outY, stored.Nearest(x + outX, y + outY)));
            (int aheadX, int aheadY) = (-outY, outX);
            (x, y, outX, outY) = At(x + aheadX, y + aheadY) != region ? (x, y, aheadX, aheadY)
                : At(x + aheadX + outX, y + aheadY + outY) != region ? (x + aheadX, y + aheadY, outX, outY)
                : (x + aheadX + outX, y + aheadY + outY, -aheadX, -aheadY);
        }
        while ((x, y, outY) != (startX, startY, -1));
        return [.. cracks];
    }
}
