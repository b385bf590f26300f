using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>
/// The connected pixels past a level. Rays from one place cannot follow a long, a cut or a lobed shape; this can. It lives
/// in an arena.
/// </summary>
internal readonly unsafe ref struct Flood
{
    public const int MostPixels = ushort.MaxValue - 8;

    private readonly Span<ushort> numbers;
    private readonly PixelRegion box;

    /// <param name="reach">How many of the raster's pixels it may spread from its start.</param>
    /// <param name="largest">How many it may cover.</param>
    [MethodImpl(Lanes.Hot)]
    public Flood(Arena arena, in Raster raster, double x, double y, int sign, double level, int reach, int largest)
    {
        (int startX, int startY) = raster.Nearest(x, y);
        box = new PixelRegion(startX, startY, 1, 1).Inflate(reach).Intersect(new(0, 0, raster.Width, raster.Height));
        largest = Math.Min(Math.Min(largest, box.Count), MostPixels);
        Raster = raster;
        numbers = arena.RentSpan<ushort>(box.Count);
        numbers.Clear();
        if (sign * (raster.Row(startY)[startX] - (float)level) <= 0)
        {
            return;
        }

        Span<(int X, int Y)> queue = arena.RentSpan<(int, int)>(largest + 5);
        Span<int> sides = arena.RentSpan<int>(queue.Length);
        (queue[0], numbers[(startY - box.Y) * box.Width + startX - box.X]) = ((startX, startY), 1);
        (int next, int count, int sideCount, int stride, int width, float cut, float signed) = (0, 1, 0, raster.Stride, box.Width, (float)level, sign);
        for (; next < count && count <= largest; next++)
        {
            (int column, int row) = queue[next];
            int inBox = Bits(column + 1 < box.Right, column > box.X, row + 1 < box.Bottom, row > box.Y);
            if (inBox != 15 && inBox != Bits(column + 1 < raster.Width, column > 0, row + 1 < raster.Height, row > 0))
            {
                break;
            }

            // The four sides are tested at once, since a branch on each noisy pixel cannot be predicted.
            float* here = raster.Row(row) + column;
            ushort* number = (ushort*)Unsafe.AsPointer(ref numbers[(row - box.Y) * width + column - box.X]);
            int wet = inBox & (int)Vector128.GreaterThan((Vector128.Create(here[1], here[-1], here[stride], here[-stride]) - Vector128.Create(cut)) * signed, Vector128<float>.Zero).ExtractMostSignificantBits();
            int fresh = wet & Bits(number[inBox & 1] == 0, number[-(inBox >> 1 & 1)] == 0, number[width * (inBox >> 2 & 1)] == 0, number[-width * (inBox >> 3)] == 0);
            IsCut |= inBox != 15;
            sides[sideCount] = 16 * next + (inBox ^ wet);
            sideCount += inBox != wet ? 1 : 0;
            for (; fresh != 0; fresh &= fresh - 1)
            {
                int side = BitOperations.TrailingZeroCount(fresh);
                queue[count++] = (column + Acrosses[side], row + Downs[side]);
                number[Downs[side] * width + Acrosses[side]] = (ushort)count;
            }
        }

        Pixels = queue[..count];
        if (next == count)
        {
            int points = 0;
            foreach (int dry in sides[..sideCount])
            {
                points += BitOperations.PopCount((uint)dry & 15);
            }

            int vectors = (points + Lanes.Width - 1) / Lanes.Width;
            Span<Floats> rimX = arena.RentSpan<Floats>(vectors), rimY = arena.RentSpan<Floats>(vectors);
            Span<int> rimPixels = arena.RentSpan<int>(points);
            TraceRim(sides[..sideCount], cut, rimPixels, MemoryMarshal.Cast<Floats, float>(rimX), MemoryMarshal.Cast<Floats, float>(rimY));
            RimPixels = rimPixels;
            RimX = rimX;
            RimY = rimY;
        }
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

    private static ReadOnlySpan<int> Acrosses => [1, -1, 0, 0];

    private static ReadOnlySpan<int> Downs => [0, 0, 1, -1];

    /// <summary>The places in <see cref="Pixels"/> of the eight around one. Those outside the flood get the number of pixels.</summary>
    [MethodImpl(Lanes.Inline)]
    public void GetNeighbors(int pixel, Span<int> neighbors)
    {
        ReadOnlySpan<int> acrosses = [-1, 0, 1, -1, 1, -1, 0, 1], downs = [-1, -1, -1, 0, 0, 1, 1, 1];
        (int x, int y) = (Pixels[pixel].X - box.X, Pixels[pixel].Y - box.Y);
        if (x > 0 && y > 0 && x + 1 < box.Width && y + 1 < box.Height)
        {
            ushort* here = (ushort*)Unsafe.AsPointer(ref numbers[y * box.Width + x]), above = here - box.Width, below = here + box.Width;
            Vector128<ushort> all = Vector128.Create(above[-1], *above, above[1], here[-1], here[1], below[-1], *below, below[1]);
            (Vector128<uint> first, Vector128<uint> last) = Vector128.Widen(Vector128.Min(all - Vector128<ushort>.One, Vector128.Create((ushort)Pixels.Length)));
            Vector256.Create(first, last).AsInt32().CopyTo(neighbors);
            return;
        }

        for (int i = 0; i < acrosses.Length; i++)
        {
            (int column, int row) = (x + acrosses[i], y + downs[i]);
            int number = (uint)column < (uint)box.Width && (uint)row < (uint)box.Height ? numbers[row * box.Width + column] : 0;
            neighbors[i] = (int)Math.Min((uint)(number - 1), (uint)Pixels.Length);
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static int Bits(bool right, bool left, bool down, bool up) => (right ? 1 : 0) | (left ? 1 : 0) << 1 | (down ? 1 : 0) << 2 | (up ? 1 : 0) << 3;

    /// <param name="sides">For each pixel of the rim, sixteen times its number plus a bit for each dry side.</param>
    [MethodImpl(Lanes.Hot)]
    private void TraceRim(ReadOnlySpan<int> sides, float level, Span<int> rimPixels, Span<float> rimX, Span<float> rimY)
    {
        (Raster raster, int point) = (Raster, 0);
        foreach (int entry in sides)
        {
            (int column, int row) = Pixels[entry >> 4];
            float* here = raster.Row(row) + column;
            for (int dry = entry & 15; dry != 0; dry &= dry - 1, point++)
            {
                int side = BitOperations.TrailingZeroCount(dry);
                float share = (*here - level) / (*here - here[Downs[side] * raster.Stride + Acrosses[side]]);
                (double x, double y) = raster.ToFrame(column + share * Acrosses[side], row + share * Downs[side]);
                (rimX[point], rimY[point], rimPixels[point]) = ((float)x, (float)y, entry >> 4);
            }
        }

        for (; point < rimX.Length; point++)
        {
            (rimX[point], rimY[point]) = (rimX[0], rimY[0]);
        }
    }
}
