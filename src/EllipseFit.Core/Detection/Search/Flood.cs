using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Optics.Vectorized;

namespace EllipseFit.Detection.Search;

/// <summary>
/// The connected pixels past a level. Rays from one place cannot follow a long, a cut or a lobed shape; this can. It lives
/// in an arena.
/// </summary>
internal readonly unsafe ref struct Flood
{
    private readonly Span<ushort> numbers;
    private readonly PixelRegion box;

    /// <param name="reach">How many of the raster's pixels it may spread from its start.</param>
    /// <param name="largest">How many it may cover.</param>
    [MethodImpl(Lanes.Hot)]
    public Flood(Arena arena, in Raster raster, double x, double y, int sign, double level, int reach, int largest)
    {
        (int startX, int startY) = raster.Nearest(x, y);
        box = new PixelRegion(startX, startY, 1, 1).Inflate(reach).Intersect(new(0, 0, raster.Width, raster.Height));
        largest = Math.Min(Math.Min(largest, box.Count), ushort.MaxValue - 8);
        Raster = raster;
        numbers = arena.RentSpan<ushort>(box.Count);
        Span<(int X, int Y)> queue = arena.RentSpan<(int, int)>(largest + 4);
        int room = 2 * largest + 16 + Lanes.Width;
        float* rimX = arena.Rent<float>(room), rimY = arena.Rent<float>(room);
        Span<int> rimPixels = arena.RentSpan<int>(room);
        numbers.Clear();
        (queue[0], numbers[(startY - box.Y) * box.Width + startX - box.X]) = ((startX, startY), 1);
        (int count, int rimCount, float cut) = (1, 0, (float)level);
        if (sign * (raster.Row(startY)[startX] - cut) <= 0)
        {
            return;
        }

        for (int next = 0; next < count; next++)
        {
            (int column, int row) = queue[next];
            for (int side = 0; side < 4; side++)
            {
                (int dx, int dy) = (side < 2 ? 1 - 2 * side : 0, side < 2 ? 0 : 5 - 2 * side);
                (int toX, int toY) = (column + dx, row + dy);
                if ((uint)(toX - box.X) >= (uint)box.Width || (uint)(toY - box.Y) >= (uint)box.Height || count > largest)
                {
                    if ((uint)toX < (uint)raster.Width && (uint)toY < (uint)raster.Height)
                    {
                        Pixels = queue[..count];
                        return;
                    }

                    IsCut = true;
                    continue;
                }

                ref ushort number = ref numbers[(toY - box.Y) * box.Width + toX - box.X];
                float value = raster.Row(toY)[toX];
                if (sign * (value - cut) <= 0)
                {
                    float share = (raster.Row(row)[column] - cut) / (raster.Row(row)[column] - value);
                    (double frameX, double frameY) = raster.ToFrame(column + share * dx, row + share * dy);
                    (rimX[rimCount], rimY[rimCount], rimPixels[rimCount]) = ((float)frameX, (float)frameY, next);
                    rimCount++;
                }
                else if (number == 0)
                {
                    queue[count++] = (toX, toY);
                    number = (ushort)count;
                }
            }
        }

        Pixels = queue[..count];
        RimPixels = rimPixels[..rimCount];
        RimX = new(rimX, (rimCount + Lanes.Width - 1) / Lanes.Width);
        RimY = new(rimY, RimX.Length);
        new Span<float>(rimX + rimCount, Lanes.Width).Fill(rimX[0]);
        new Span<float>(rimY + rimCount, Lanes.Width).Fill(rimY[0]);
    }

    public Raster Raster { get; }

    public ReadOnlySpan<(int X, int Y)> Pixels { get; }

    /// <summary>Where the level is crossed, in the frame's coordinates. The first point fills up the last vector.</summary>
    public ReadOnlySpan<Floats> RimX { get; }

    public ReadOnlySpan<Floats> RimY { get; }

    /// <summary>The flooded pixel beside each point of the rim.</summary>
    public ReadOnlySpan<int> RimPixels { get; }

    /// <summary>False where it ran out of bounds, and so has no rim.</summary>
    public bool IsContained => RimPixels.Length >= 4;

    /// <summary>Whether it meets the frame's border.</summary>
    public bool IsCut { get; }

    /// <summary>A pixel's place in <see cref="Pixels"/>, or −1.</summary>
    public int IndexOf(int x, int y) =>
        (uint)(x - box.X) < (uint)box.Width && (uint)(y - box.Y) < (uint)box.Height ? numbers[(y - box.Y) * box.Width + x - box.X] - 1 : -1;
}
