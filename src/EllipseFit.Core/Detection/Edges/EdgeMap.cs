using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>A point of an edge or a line, in its level's pixels.</summary>
/// <param name="NormalX">Towards the brighter side of a step; either way across a line.</param>
/// <param name="Ridge">+1 on a bright line, −1 on a dark one, and 0 on a step.</param>
internal readonly record struct EdgePoint(float X, float Y, float NormalX, float NormalY, float Strength, int Ridge)
{
    /// <summary>The cosine of the angle to a direction. A line has no sides.</summary>
    [MethodImpl(Lanes.Inline)]
    public float Along(float x, float y) => Ridge == 0 ? NormalX * x + NormalY * y : Math.Abs(NormalX * x + NormalY * y);
}

/// <summary>The sub-pixel points of one level's steps, or of its thin lines, at most one to a pixel. It lives in an arena.</summary>
internal sealed unsafe class EdgeMap
{
    // In standard deviations of the filtered noise. Low, since only long runs of points count.
    private const float AboveNoise = 3;

    // How much of a level's noise is left in a central difference, and in a second difference.
    private const float SlopeGain = 0.46f, CurveGain = 0.82f;

    // Beside a line the level falls on both sides. The overshoot of a sharpened step falls far more on one.
    private const float LeastEvenness = 0.3f;

    // A word for every 32 pixels of a row: a bit for each that has a point, and above them how many points come before.
    private readonly ulong* words;
    private readonly EdgePoint* points;
    private readonly int count;

    /// <param name="floor">The least slope that is wanted, whatever the noise.</param>
    public EdgeMap(Arena arena, Pyramid pyramid, Raster raster, bool ofRidges, float floor, CancellationToken cancellation)
    {
        (Raster, OfRidges, WordsInRow) = (raster, ofRidges, raster.Width / 32 + 1);
        new Span<ulong>(words = arena.Rent<ulong>(WordsInRow * raster.Height + 1), WordsInRow * raster.Height + 1).Clear();
        Span<float> leasts = arena.RentSpan<float>(raster.Width / Lanes.Width + 1);
        for (int y = 1; y < raster.Height - 1; y++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (y == 1 || y * raster.Bin % Pyramid.NoiseCell == 0)
            {
                FindLeasts(pyramid, y, floor, leasts);
            }

            count = Mark(y, leasts, count);
        }

        points = arena.Rent<EdgePoint>(count);
        for (int y = 1; y < raster.Height - 1; y++)
        {
            Measure(y);
        }
    }

    public Raster Raster { get; }

    public bool OfRidges { get; }

    /// <summary>In reading order.</summary>
    public ReadOnlySpan<EdgePoint> Points => new(points, count);

    public int WordsInRow { get; }

    /// <summary>For each 32 pixels, a bit for each that has a point. The word's upper half is the map's own.</summary>
    public ReadOnlySpan<ulong> Words => new(words, WordsInRow * Raster.Height + 1);

    /// <summary>The least slope that is more than noise, near a pixel of a level.</summary>
    [MethodImpl(Lanes.Inline)]
    public static float LeastSlope(Pyramid pyramid, in Raster raster, int x, int y) => AboveNoise * SlopeGain * (float)raster.NoiseGain * pyramid.NoiseNear(x * raster.Bin, y * raster.Bin);

    [MethodImpl(Lanes.Inline)]
    public static Floats SquaredSlope(float* at, nint stride)
    {
        (Floats across, Floats down) = (Vector.Load(at + 1) - Vector.Load(at - 1), Vector.Load(at + stride) - Vector.Load(at - stride));
        return Lanes.MulAdd(across, across, down * down) * 0.25f;
    }

    /// <summary>The index of a pixel's point, or −1.</summary>
    public int At(int x, int y) => (uint)x < (uint)Raster.Width && (uint)y < (uint)Raster.Height && CellOf(x, y) is var cell && Has(cell) != 0 ? IndexOf(cell) : -1;

    /// <summary>A pixel's number, which counts the bits of the words.</summary>
    [MethodImpl(Lanes.Inline)]
    public int CellOf(int x, int y) => 32 * WordsInRow * y + x;

    /// <summary>1 where a cell has a point, and otherwise 0.</summary>
    [MethodImpl(Lanes.Inline)]
    public uint Has(int cell) => (uint)words[cell >> 5] >> cell & 1;

    /// <summary>The index of the point of a cell that has one.</summary>
    [MethodImpl(Lanes.Inline)]
    public int IndexOf(int cell) => words[cell >> 5] is var word ? (int)(word >> 32) + BitOperations.PopCount((uint)word & ((1u << cell) - 1)) : 0;

    /// <summary>Peaks of the slope along the row or the column, whichever crosses the edge more squarely.</summary>
    [MethodImpl(Lanes.Inline)]
    private static Vector<int> AreSteps(float* at, nint stride, float least)
    {
        Floats own = SquaredSlope(at, stride);
        if (!Vector.GreaterThanAny(own, new Floats(least * least)))
        {
            return default;
        }

        (_, Floats before, Floats after) = SlopesBeside(at, stride);
        return Vector.GreaterThan(own, Lanes.Max(before, new Floats(least * least))) & Vector.GreaterThanOrEqual(own, after);
    }

    [MethodImpl(Lanes.Inline)]
    private static (Vector<int> IsAcross, Floats Before, Floats After) SlopesBeside(float* at, nint stride)
    {
        Vector<int> isAcross = Vector.GreaterThan(Vector.Abs(Vector.Load(at + 1) - Vector.Load(at - 1)), Vector.Abs(Vector.Load(at + stride) - Vector.Load(at - stride)));
        return (isAcross, Vector.ConditionalSelect(isAcross, SquaredSlope(at - 1, stride), SquaredSlope(at - stride, stride)),
            Vector.ConditionalSelect(isAcross, SquaredSlope(at + 1, stride), SquaredSlope(at + stride, stride)));
    }

    [MethodImpl(Lanes.Inline)]
    private static void MeasureSteps(float* at, nint stride, Floats* fields)
    {
        (Vector<int> isAcross, Floats before, Floats after) = SlopesBeside(at, stride);
        Floats slope = Vector.SquareRoot(SquaredSlope(at, stride)), offset = Vertex(Vector.SquareRoot(before), slope, Vector.SquareRoot(after));
        fields[0] = Lanes.Where(isAcross, offset);
        fields[1] = Lanes.Where(~isAcross, offset);
        fields[2] = (Vector.Load(at + 1) - Vector.Load(at - 1)) / (slope + slope);
        fields[3] = (Vector.Load(at + stride) - Vector.Load(at - stride)) / (slope + slope);
        fields[4] = slope;
        fields[5] = default;
    }

    /// <summary>Peaks of the level itself, across the direction in which it curves most.</summary>
    [MethodImpl(Lanes.Inline)]
    private static Vector<int> AreRidges(float* at, nint stride, float least)
    {
        Floats own = Vector.Load(at), xx = Vector.Load(at - 1) + Vector.Load(at + 1) - own - own, yy = Vector.Load(at - stride) + Vector.Load(at + stride) - own - own;
        Vector<int> isPeak = Vector.GreaterThan(Vector.Abs(xx + yy), new Floats(least));
        if (isPeak == default)
        {
            return default;
        }

        (Vector<int> isAcross, Floats sign) = (Vector.GreaterThan(Vector.Abs(xx), Vector.Abs(yy)), (-(xx + yy) & new Floats(-0f)) | Floats.One);
        (Floats farBefore, Floats farAfter) = (Fall(at, stride, isAcross, -3) * sign, Fall(at, stride, isAcross, 3) * sign);
        (Floats xy, Floats half) = (Twist(at, stride), (xx - yy) * 0.5f);
        return isPeak & Vector.GreaterThan(Fall(at, stride, isAcross, -1) * sign, Floats.Zero) & Vector.GreaterThanOrEqual(Fall(at, stride, isAcross, 1) * sign, Floats.Zero)
            & Vector.GreaterThan(Lanes.Min(farBefore, farAfter), Lanes.Max(Lanes.Max(farBefore, farAfter) * LeastEvenness, new Floats(least)))
            & Vector.GreaterThan(Lanes.MulAdd(half, half, xy * xy), (xx + yy) * (xx + yy) * 0.04f);
    }

    [MethodImpl(Lanes.Inline)]
    private static void MeasureRidges(float* at, nint stride, Floats* fields)
    {
        Floats own = Vector.Load(at), xx = Vector.Load(at - 1) + Vector.Load(at + 1) - own - own, yy = Vector.Load(at - stride) + Vector.Load(at + stride) - own - own;
        (Vector<int> isAcross, Floats sign) = (Vector.GreaterThan(Vector.Abs(xx), Vector.Abs(yy)), (-(xx + yy) & new Floats(-0f)) | Floats.One);
        Floats offset = Vertex(-Fall(at, stride, isAcross, -1) * sign, Floats.Zero, -Fall(at, stride, isAcross, 1) * sign);

        // The eigenvector of the Hessian's larger curvature.
        (Floats xy, Floats half) = (Twist(at, stride) * sign, Vector.Abs(xx - yy) * 0.5f);
        Floats main = half + Vector.SquareRoot(Lanes.MulAdd(half, half, xy * xy)), length = Vector.SquareRoot(Lanes.MulAdd(main, main, xy * xy));
        fields[0] = Lanes.Where(isAcross, offset);
        fields[1] = Lanes.Where(~isAcross, offset);
        fields[2] = Vector.ConditionalSelect(isAcross, main, xy) / length;
        fields[3] = Vector.ConditionalSelect(isAcross, xy, main) / length;
        fields[4] = Lanes.Min(Fall(at, stride, isAcross, -3) * sign, Fall(at, stride, isAcross, 3) * sign);
        fields[5] = sign;
    }

    [MethodImpl(Lanes.Inline)]
    private static Floats Fall(float* at, nint stride, Vector<int> isAcross, int reach) => Vector.Load(at) - Vector.ConditionalSelect(isAcross, Vector.Load(at + reach), Vector.Load(at + reach * stride));

    [MethodImpl(Lanes.Inline)]
    private static Floats Twist(float* at, nint stride) => (Vector.Load(at + stride + 1) + Vector.Load(at - stride - 1) - Vector.Load(at + stride - 1) - Vector.Load(at - stride + 1)) * -0.25f;

    [MethodImpl(Lanes.Inline)]
    private static Floats Vertex(Floats before, Floats own, Floats after) => Lanes.Clamp((before - after) / (before + after - own - own - new Floats(1e-20f)) * 0.5f, -0.49f, 0.49f);

    /// <summary>The least slope or curvature for each vector of a row.</summary>
    [MethodImpl(Lanes.Hot)]
    private void FindLeasts(Pyramid pyramid, int y, float floor, Span<float> leasts)
    {
        Raster raster = Raster;
        for (int i = 0; i < leasts.Length; i++)
        {
            leasts[i] = Math.Max(LeastSlope(pyramid, raster, i * Lanes.Width + 1, y) * (OfRidges ? CurveGain / SlopeGain : 1), floor);
        }
    }

    /// <summary>Sets the bits of a row, but for its first and last pixel, and counts on.</summary>
    [MethodImpl(Lanes.Hot)]
    private int Mark(int y, ReadOnlySpan<float> leasts, int before)
    {
        (int last, nint stride, bool ofRidges) = (Raster.Width - 1, Raster.Stride, OfRidges);
        float* row = Raster.Row(y);
        ulong* word = words + y * WordsInRow;
        ulong bits = 0;
        for (int left = 0; left < last; left += 32, bits >>= 32)
        {
            for (int x = left + 1; x < Math.Min(left + 32, last); x += Lanes.Width)
            {
                float least = leasts[(int)((uint)x / (uint)Lanes.Width)];
                bits |= (ulong)Lanes.Bits(ofRidges ? AreRidges(row + x, stride, least) : AreSteps(row + x, stride, least)) << (x - left);
            }

            uint own = (uint)bits & (last - left < 32 ? (1u << last) - 1 : ~0u);
            *word++ = (ulong)before << 32 | own;
            before += BitOperations.PopCount(own);
        }

        return before;
    }

    /// <summary>Works out the points that a row has marked.</summary>
    [MethodImpl(Lanes.Hot)]
    [SkipLocalsInit]
    private void Measure(int y)
    {
        Floats* fields = stackalloc Floats[6];
        float* row = Raster.Row(y);
        (nint stride, int step) = (Raster.Stride, Lanes.Width);
        for (int i = 0; i < WordsInRow; i++)
        {
            ulong word = words[y * WordsInRow + i];
            EdgePoint* point = points + (word >> 32);
            for (uint bits = (uint)word; bits != 0;)
            {
                // Each vector starts at a point, which takes fewer of them.
                int first = BitOperations.TrailingZeroCount(bits), x = 32 * i + first;
                if (OfRidges)
                {
                    MeasureRidges(row + x, stride, fields);
                }
                else
                {
                    MeasureSteps(row + x, stride, fields);
                }

                for (int lane = 0; lane < step && bits != 0; bits &= bits - 1, lane = BitOperations.TrailingZeroCount(bits) - first)
                {
                    float* at = (float*)fields + lane;
                    *point++ = new(x + lane + at[0], y + at[step], at[2 * step], at[3 * step], at[4 * step], Math.Sign(((int*)at)[5 * step]));
                }
            }
        }
    }
}
