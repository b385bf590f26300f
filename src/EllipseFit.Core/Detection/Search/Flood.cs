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

        ReadOnlySpan<int> acrosses = [1, -1, 0, 0], downs = [0, 0, 1, -1];
        (int stride, int boxWidth, float signed) = (raster.Stride, box.Width, sign);
        for (int next = 0; next < count; next++)
        {
            (int column, int row) = queue[next];
            float* here = raster.Row(row) + column;
            int cell = (row - box.Y) * boxWidth + column - box.X;
            bool isOnBox = (uint)(column - box.X - 1) >= (uint)Math.Max(boxWidth - 2, 0) || (uint)(row - box.Y - 1) >= (uint)Math.Max(box.Height - 2, 0);
            for (int side = 0; side < acrosses.Length; side++)
            {
                (int dx, int dy) = (acrosses[side], downs[side]);
                if (count > largest || (isOnBox && !box.Contains(column + dx, row + dy)))
                {
                    if ((uint)(column + dx) < (uint)raster.Width && (uint)(row + dy) < (uint)raster.Height)
                    {
                        Pixels = queue[..count];
                        return;
                    }

                    IsCut = true;
                }
                else if (numbers[cell + dy * boxWidth + dx] == 0)
                {
                    float value = here[dy * stride + dx];
                    if (signed * (value - cut) > 0)
                    {
                        queue[count++] = (column + dx, row + dy);
                        numbers[cell + dy * boxWidth + dx] = (ushort)count;
                    }
                    else
                    {
                        float share = (*here - cut) / (*here - value);
                        (double frameX, double frameY) = raster.ToFrame(column + share * dx, row + share * dy);
                        (rimX[rimCount], rimY[rimCount], rimPixels[rimCount]) = ((float)frameX, (float)frameY, next);
                        rimCount++;
                    }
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

    /// <summary>The places in <see cref="Pixels"/> of the eight around one. Those outside the flood get the number of pixels.</summary>
    [MethodImpl(Lanes.Inline)]
    public void GetNeighbors(int pixel, Span<int> neighbors)
    {
        ReadOnlySpan<int> acrosses = [-1, 0, 1, -1, 1, -1, 0, 1], downs = [-1, -1, -1, 0, 0, 1, 1, 1];
        (int x, int y) = (Pixels[pixel].X - box.X, Pixels[pixel].Y - box.Y);
        for (int i = 0; i < acrosses.Length; i++)
        {
            (int column, int row) = (x + acrosses[i], y + downs[i]);
            int number = (uint)column < (uint)box.Width && (uint)row < (uint)box.Height ? numbers[row * box.Width + column] : 0;
            neighbors[i] = (int)Math.Min((uint)(number - 1), (uint)Pixels.Length);
        }
    }
}
