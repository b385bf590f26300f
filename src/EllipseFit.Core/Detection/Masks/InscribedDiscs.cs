using EllipseFit.Geometry;

namespace EllipseFit.Detection.Masks;

/// <summary>The largest discs that fit into a region, which are where its packed round objects are.</summary>
internal static class InscribedDiscs
{
    // In pixels: a smaller disc is a neck or a bump.
    private const float LeastRadius = 2.5f;

    /// <summary>The peaks of the distance from the region's edge, the highest first.</summary>
    public static List<Outline> Of(MaskRegion region, MaskRegions regions, CancellationToken cancellation)
    {
        // Each pixel hands on the way to its nearest outer pixel, down the rows and then up them.
        PixelRegion box = region.Bounds.Inflate(1);
        const int Far = 1 << 14;
        (int X, int Y)[] ways = new (int, int)[box.Count];
        static float Square((int X, int Y) way) => (float)way.X * way.X + (float)way.Y * way.Y;
        for (int i = 0; i < ways.Length; i++)
        {
            ways[i] = regions.At(box.X + i % box.Width, box.Y + i / box.Width) == region ? (Far, Far) : default;
        }

        void Take(int at, int dx, int dy)
        {
            (int X, int Y) way = (ways[at + dy * box.Width + dx].X + dx, ways[at + dy * box.Width + dx].Y + dy);
            ways[at] = Square(way) < Square(ways[at]) ? way : ways[at];
        }

        foreach (int side in (int[])[-1, 1])
        {
            for (int row = 1; row < box.Height - 1; row++)
            {
                cancellation.ThrowIfCancellationRequested();
                int first = (side < 0 ? row : box.Height - 1 - row) * box.Width;
                for (int x = 1; x < box.Width - 1; x++)
                {
                    Take(first + x, 0, side);
                    Take(first + x, -1, 0);
                }

                for (int x = box.Width - 2; x > 0; x--)
                {
                    Take(first + x, 1, 0);
                }
            }
        }

        int[] around = [-1, 1, -box.Width - 1, -box.Width, -box.Width + 1, box.Width - 1, box.Width, box.Width + 1];
        return
        [
            .. Enumerable.Range(0, ways.Length).Where(i => Square(ways[i]) > LeastRadius * LeastRadius && Array.TrueForAll(around, step => Square(ways[i + step]) <= Square(ways[i])))
                .Select(i => Outline.Circle(box.X + i % box.Width, box.Y + i / box.Width, Math.Sqrt(Square(ways[i])))).OrderByDescending(disc => disc.Radius),
        ];
    }
}
