using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>
/// One level of a pyramid: single-precision values with no gaps, whose border pixels repeat outwards so that filters need
/// no special case. It lives in an arena.
/// </summary>
internal readonly unsafe struct Raster
{
    public const int Padding = 3, LongestRay = 16;

    /// <summary>Rows that one thread takes at a time.</summary>
    public const int BandHeight = 64;

    private readonly float* origin;
    private readonly float left, top, scale;

    /// <param name="variance">Of the smoothing so far, in the frame's pixels.</param>
    /// <param name="noiseGain">How much of a pixel's white noise is left.</param>
    public Raster(Arena arena, PixelRegion area, int bin, double variance, double noiseGain, Loan? loan = null)
    {
        (Area, Bin, Variance, NoiseGain) = (area, bin, variance, noiseGain);
        (Width, Height) = ((area.Width + bin - 1) / bin, (area.Height + bin - 1) / bin);
        Stride = (Width + 3 * Lanes.Width + Padding) / Lanes.Width * Lanes.Width;
        int count = Stride * (Height + 2 * Padding + 1);
        origin = (loan is not null && count > Loan.Worthwhile ? loan.Take(count) : arena.Rent<float>(count)) + Padding * Stride + Lanes.Width;
        (left, top, scale) = (area.X + (bin - 1) / 2f, area.Y + (bin - 1) / 2f, 1f / bin);
    }

    public PixelRegion Area { get; }

    /// <summary>The frame's pixels to one of these, along each side.</summary>
    public int Bin { get; }

    public double Variance { get; }

    public double NoiseGain { get; }

    public int Width { get; }

    public int Height { get; }

    public int Stride { get; }

    public float* Row(int y) => origin + (nint)y * Stride;

    public (double X, double Y) ToFrame(double column, double row) => (left + column * Bin, top + row * Bin);

    public (int Column, int Row) Nearest(double x, double y) =>
        ((int)Math.Clamp((x - left) * scale + 0.5, 0, Width - 1), (int)Math.Clamp((y - top) * scale + 0.5, 0, Height - 1));

    /// <summary>The values at points in the frame's coordinates, which go on unchanged past the border.</summary>
    [MethodImpl(Lanes.Inline)]
    public Floats Sample(Floats x, Floats y)
    {
        (Floats column, Floats row) = (Lanes.Clamp((x - new Floats(left)) * scale, 0, Width - 1), Lanes.Clamp((y - new Floats(top)) * scale, 0, Height - 1));
        (Floats wholeColumn, Floats wholeRow) = (Vector.Floor(column), Vector.Floor(row));
        Vector<int> index = Lanes.ToWhole(wholeRow) * Stride + Lanes.ToWhole(wholeColumn);
        (Floats upper, Floats upperNext) = Lanes.GatherPairs(origin, (int*)&index);
        (Floats lower, Floats lowerNext) = Lanes.GatherPairs(origin + Stride, (int*)&index);
        upper = Lanes.MulAdd(column - wholeColumn, upperNext - upper, upper);
        lower = Lanes.MulAdd(column - wholeColumn, lowerNext - lower, lower);
        return Lanes.MulAdd(row - wholeRow, lower - upper, upper);
    }

    /// <summary>The values at even steps along a vector of rays, times a factor. It is far quicker than sampling step by step.</summary>
    /// <param name="count">At most <see cref="LongestRay"/>.</param>
    [MethodImpl(Lanes.Hot)]
    [SkipLocalsInit]
    public void SampleAlong(in Floats x, in Floats y, in Floats stepX, in Floats stepY, float factor, Floats* values, int count)
    {
        // All places come first, so that no load has to wait for its address.
        Floats* places = stackalloc Floats[3 * LongestRay];
        (Floats firstX, Floats firstY, Floats across, Floats down, Floats lefts, Floats tops, Floats scales) = (x, y, stepX, stepY, new(left), new(top), new(scale));
        (Floats lastColumn, Floats lastRow, Vector<int> stride, Floats steps) = (new(Width - 1), new(Height - 1), new(Stride), Floats.Zero);
        for (Floats* place = places, end = places + 3 * count; place < end; place += 3, steps += Floats.One)
        {
            Floats column = Lanes.Min(Lanes.Max((Lanes.MulAdd(steps, across, firstX) - lefts) * scales, Floats.Zero), lastColumn);
            Floats row = Lanes.Min(Lanes.Max((Lanes.MulAdd(steps, down, firstY) - tops) * scales, Floats.Zero), lastRow);
            (Vector<int> wholeColumn, Vector<int> wholeRow) = (Lanes.ToWhole(column), Lanes.ToWhole(row));
            place[0] = Vector.AsVectorSingle(wholeRow * stride + wholeColumn);
            place[1] = column - Vector.ConvertToSingle(wholeColumn);
            place[2] = row - Vector.ConvertToSingle(wholeRow);
        }

        float* upperRow = origin, lowerRow = origin + Stride;
        Floats factors = new(factor);
        for (Floats* end = values + count; values < end; places += 3, values++)
        {
            (Floats upper, Floats upperNext) = Lanes.GatherPairs(upperRow, (int*)places);
            (Floats lower, Floats lowerNext) = Lanes.GatherPairs(lowerRow, (int*)places);
            upper = Lanes.MulAdd(places[1], upperNext - upper, upper);
            *values = Lanes.MulAdd(places[2], Lanes.MulAdd(places[1], lowerNext - lower, lower) - upper, upper) * factors;
        }
    }

    [MethodImpl(Lanes.Inline)]
    public float Sample(double x, double y)
    {
        // A comparison that fails turns NaN into 0 too.
        (float column, float row) = (((float)x - left) * scale, ((float)y - top) * scale);
        (column, row) = (column > 0 ? Math.Min(column, Width - 1) : 0, row > 0 ? Math.Min(row, Height - 1) : 0);
        float* at = Row((int)row) + (int)column;
        (column, row) = (column - (int)column, row - (int)row);
        (float upper, float lower) = (at[0] + column * (at[1] - at[0]), at[Stride] + column * (at[Stride + 1] - at[Stride]));
        return upper + row * (lower - upper);
    }

    /// <summary>At some points of an outline.</summary>
    [MethodImpl(Lanes.Inline)]
    public Floats SampleOn(Outline ring, Floats cos, Floats sin) =>
        Sample(Lanes.All(ring.X) + cos * (float)ring.Sxx + sin * (float)ring.Sxy, Lanes.All(ring.Y) + cos * (float)ring.Sxy + sin * (float)ring.Syy);

    /// <summary>Filtered by [1 2 1] in both directions.</summary>
    public Raster Smooth(Arena arena)
    {
        Raster result = ToSmooth(arena);
        result.Smooth(Row(0), 0, Height);
        return result.Pad();
    }

    /// <summary>The same, on several threads.</summary>
    public Raster Smooth(Arena arena, Workers workers)
    {
        (Raster source, Raster result) = (this, ToSmooth(arena));
        workers.ForBands(Height, BandHeight, (from, to) => result.Smooth(source.Row(from), from, to));
        return result.Pad();
    }

    /// <summary>The next level of a pyramid: each 2×2 pixels averaged into one, and then smoothed.</summary>
    public Raster Coarser(Arena arena, Workers workers)
    {
        (Raster source, Raster result) = (this, new(arena, Area, 2 * Bin, Variance + 2.25 * Bin * Bin, 0.16 / Bin));
        workers.ForBands(result.Height, BandHeight, (from, to) =>
        {
            using Arena.Scope scope = Arena.Current.Open();
            float* halved = Arena.Current.Rent<float>((to - from + 3) * result.Stride) + result.Stride + Lanes.Width;
            for (int y = from - 1; y <= to; y++)
            {
                source.Halve(Math.Clamp(y, 0, result.Height - 1), halved + (y - from) * result.Stride, result.Width);
            }

            result.Smooth(halved, from, to);
        });
        return result.Pad();
    }

    private Raster ToSmooth(Arena arena) => new(arena, Area, Bin, Variance + 0.5 * Bin * Bin, Bin == 1 ? 0.375 : 0.32 / Bin);

    /// <summary>Fills some rows from those of the same stride that start at a source.</summary>
    [MethodImpl(Lanes.Hot)]
    private void Smooth(float* source, int from, int to)
    {
        (nint stride, nint width) = (Stride, Width);
        for (int y = from; y < to; y++, source += stride)
        {
            float* target = Row(y);
            for (nint x = 0; x < width; x += Lanes.Width)
            {
                Vector.Store(Binomial(source + x, 1, stride), target + x);
            }
        }
    }

    /// <summary>A row of half the size, with its ends repeated once.</summary>
    [MethodImpl(Lanes.Hot)]
    private void Halve(int y, float* target, int width)
    {
        float* upper = Row(2 * y);
        nint stride = Stride;
        for (int x = 0; x < width; x += Lanes.Width, upper += 2 * Lanes.Width)
        {
            // Narrowing 64-bit lanes keeps every other float.
            Vector<ulong> first = Vector.AsVectorUInt64(Block(upper, stride)), second = Vector.AsVectorUInt64(Block(upper + Lanes.Width, stride));
            Vector.Store(Vector.AsVectorSingle(Vector.Narrow(first, second)) * 0.25f, target + x);
        }

        (target[-1], target[width]) = (target[0], target[width - 1]);
    }

    /// <summary>A vector of a level less its own wider smoothing: a difference of Gaussians.</summary>
    [MethodImpl(Lanes.Inline)]
    public static Floats Difference(float* at, nint stride) => Vector.Load(at) - Binomial(at, 2, 2 * stride);

    /// <summary>The weights [1 2 1] both ways, with the taps a given distance apart.</summary>
    [MethodImpl(Lanes.Inline)]
    private static Floats Binomial(float* at, nint across, nint down)
    {
        Floats corners = Vector.Load(at - down - across) + Vector.Load(at - down + across) + Vector.Load(at + down - across) + Vector.Load(at + down + across);
        Floats sides = Vector.Load(at - down) + Vector.Load(at + down) + Vector.Load(at - across) + Vector.Load(at + across);
        return Lanes.MulAdd(corners, new Floats(0.0625f), Lanes.MulAdd(sides, new Floats(0.125f), Vector.Load(at) * 0.25f));
    }

    [MethodImpl(Lanes.Hot)]
    public Raster Pad()
    {
        for (int y = 0; y < Height; y++)
        {
            float* row = Row(y);
            Vector.Store(new Floats(row[0]), row - Lanes.Width);
            Vector.Store(new Floats(row[Width - 1]), row + Width);
        }

        for (int i = 1; i <= Padding; i++)
        {
            new Span<float>(Row(0) - Lanes.Width, Stride).CopyTo(new(Row(-i) - Lanes.Width, Stride));
            new Span<float>(Row(Height - 1) - Lanes.Width, Stride).CopyTo(new(Row(Height - 1 + i) - Lanes.Width, Stride));
        }

        return this;
    }

    [MethodImpl(Lanes.Inline)]
    private static Floats Block(float* at, nint stride) => Vector.Load(at) + Vector.Load(at + 1) + Vector.Load(at + stride) + Vector.Load(at + stride + 1);
}
