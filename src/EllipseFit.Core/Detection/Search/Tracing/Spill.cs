using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>
/// The pixels of a <see cref="Flood"/> as runs along rows. Most floods leak, which this tells for a tenth of the cost. It lives in
/// an arena.
/// </summary>
internal readonly unsafe ref struct Spill
{
    /// <param name="reach">How many of the raster's pixels it may spread from its start.</param>
    /// <param name="largest">How many it may cover.</param>
    [MethodImpl(Lanes.Hot)]
    public Spill(Arena arena, in Raster raster, double x, double y, int sign, double level, int reach, int largest)
    {
        (int startX, int startY) = raster.Nearest(x, y);
        PixelRegion box = new PixelRegion(startX, startY, 1, 1).Inflate(reach).Intersect(new(0, 0, raster.Width, raster.Height));
        largest = Math.Min(largest, Flood.MostPixels);

        // A pixel is 0 where it is dry or already taken. Rows are read as they are reached.
        int stride = box.Width + Vector<byte>.Count;
        byte* wet = arena.Rent<byte>(stride * box.Height) - box.Y * stride - box.X;
        Span<(int Y, int Left, int Right)> runs = arena.RentSpan<(int, int, int)>(largest + box.Width + 2);
        (int top, int bottom, int count, int pixels, bool leaks) = (startY, startY - 1, 0, 0, false);
        for (int next = -1; next < count && !leaks; next++)
        {
            (int middle, int from, int to) = next < 0 ? (startY + 1, startX, startX + 1) : runs[next];
            for (int row = middle - 1; row <= (next < 0 ? startY : middle + 1); row += 2)
            {
                if (row < box.Y || row >= box.Bottom)
                {
                    continue;
                }

                byte* line = wet + row * stride;
                if (row < top || row > bottom)
                {
                    Read(raster.Row(row) + box.X, box.Width, sign, (float)level, line + box.X);
                    (top, bottom) = (Math.Min(top, row), Math.Max(bottom, row));
                }

                for (int at = from; at < to && new Span<byte>(line + at, to - at).IndexOf(byte.MaxValue) is >= 0 and int ahead;)
                {
                    int left = ahead > 0 ? at + ahead : box.X + new Span<byte>(line + box.X, at - box.X).LastIndexOf((byte)0) + 1;
                    at += ahead + new Span<byte>(line + at + ahead, box.Right + 1 - at - ahead).IndexOf((byte)0);
                    new Span<byte>(line + left, at - left).Clear();
                    (runs[count++], pixels) = ((row, left, at), pixels + at - left);
                    leaks |= pixels > largest || (left == box.X && left > 0) || (at == box.Right && at < raster.Width) || (row == box.Y && row > 0) || (row + 1 == box.Bottom && row + 1 < raster.Height);
                }
            }
        }

        Runs = runs[..count];
        IsContained = count > 0 && !leaks;
    }

    /// <summary>Each ends before its right. Of one that leaks, those that were taken until that showed.</summary>
    public ReadOnlySpan<(int Y, int Left, int Right)> Runs { get; }

    public bool IsContained { get; }

    [MethodImpl(Lanes.Hot)]
    private static void Read(float* values, int count, int sign, float level, byte* wet)
    {
        (Floats flip, Floats cut) = (new(sign < 0 ? -0f : 0f), new(sign * level));
        for (int i = 0; i < count; i += Vector<byte>.Count, values += Vector<byte>.Count)
        {
            Vector<short> first = Vector.Narrow(Vector.GreaterThan(Vector.Load(values) ^ flip, cut), Vector.GreaterThan(Vector.Load(values + Lanes.Width) ^ flip, cut));
            Vector<short> second = Vector.Narrow(Vector.GreaterThan(Vector.Load(values + 2 * Lanes.Width) ^ flip, cut), Vector.GreaterThan(Vector.Load(values + 3 * Lanes.Width) ^ flip, cut));
            Vector.Store(Vector.Narrow(first, second), (sbyte*)wet + i);
        }

        wet[count] = 0;
    }
}
