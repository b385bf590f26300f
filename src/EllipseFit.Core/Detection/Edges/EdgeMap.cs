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

    private readonly int* cells;

    // The fields of a vector of points.
    private readonly Floats* found;

    /// <param name="floor">The least slope that is wanted, whatever the noise.</param>
    public EdgeMap(Arena arena, Pyramid pyramid, Raster raster, bool ofRidges, float floor, CancellationToken cancellation)
    {
        (Raster, OfRidges) = (raster, ofRidges);
        found = arena.Rent<Floats>(6);
        cells = arena.Rent<int>(raster.Width * raster.Height);
        new Span<int>(cells, raster.Width * raster.Height).Fill(-1);
        for (int y = 1; y < raster.Height - 1; y++)
        {
            cancellation.ThrowIfCancellationRequested();
            Scan(pyramid, y, floor);
        }
    }

    public Raster Raster { get; }

    public bool OfRidges { get; }

    public List<EdgePoint> Points { get; } = [];

    /// <summary>The least slope that is more than noise, near a pixel of a level.</summary>
    public static float LeastSlope(Pyramid pyramid, in Raster raster, int x, int y) =>
        AboveNoise * SlopeGain * (float)raster.NoiseGain * pyramid.NoiseAt(pyramid.Area.X + x * raster.Bin, pyramid.Area.Y + y * raster.Bin);

    [MethodImpl(Lanes.Inline)]
    public static Floats SquaredSlope(float* at, int stride)
    {
        (Floats across, Floats down) = (Vector.Load(at + 1) - Vector.Load(at - 1), Vector.Load(at + stride) - Vector.Load(at - stride));
        return Lanes.MulAdd(across, across, down * down) * 0.25f;
    }

    /// <summary>The index of a pixel's point, or −1.</summary>
    [MethodImpl(Lanes.Inline)]
    public int At(int x, int y) => (uint)x < (uint)Raster.Width && (uint)y < (uint)Raster.Height ? cells[y * Raster.Width + x] : -1;

    [MethodImpl(Lanes.Hot)]
    private void Scan(Pyramid pyramid, int y, float floor)
    {
        (Raster raster, float least) = (Raster, 0);
        for (int x = 1; x < raster.Width - 1; x += Lanes.Width)
        {
            least = ((x - 1) * raster.Bin & (Pyramid.NoiseCell - 1)) == 0 ? LeastSlope(pyramid, raster, x, y) : least;
            if (OfRidges)
            {
                AddRidges(raster.Row(y) + x, raster.Stride, x, y, Math.Max(least * CurveGain / SlopeGain, floor));
            }
            else
            {
                AddSteps(raster.Row(y) + x, raster.Stride, x, y, Math.Max(least, floor));
            }
        }
    }

    /// <summary>Peaks of the slope along the row or the column, whichever crosses the edge more squarely.</summary>
    [MethodImpl(Lanes.Inline)]
    private void AddSteps(float* at, int stride, int x, int y, float least)
    {
        Floats own = SquaredSlope(at, stride);
        Vector<int> isPeak = Vector.GreaterThan(own, new Floats(least * least));
        if (isPeak == default)
        {
            return;
        }

        (Floats dx, Floats dy) = (Vector.Load(at + 1) - Vector.Load(at - 1), Vector.Load(at + stride) - Vector.Load(at - stride));
        Vector<int> isAcross = Vector.GreaterThan(Vector.Abs(dx), Vector.Abs(dy));
        Floats before = Vector.ConditionalSelect(isAcross, SquaredSlope(at - 1, stride), SquaredSlope(at - stride, stride));
        Floats after = Vector.ConditionalSelect(isAcross, SquaredSlope(at + 1, stride), SquaredSlope(at + stride, stride));
        isPeak &= Vector.GreaterThan(own, before) & Vector.GreaterThanOrEqual(own, after);
        Floats slope = Vector.SquareRoot(own), offset = Vertex(Vector.SquareRoot(before), slope, Vector.SquareRoot(after));
        Add(isPeak, isAcross, x, y, offset, dx / (slope + slope), dy / (slope + slope), slope, default);
    }

    /// <summary>Peaks of the level itself, across the direction in which it curves most.</summary>
    [MethodImpl(Lanes.Inline)]
    private void AddRidges(float* at, int stride, int x, int y, float least)
    {
        Floats own = Vector.Load(at), xx = Vector.Load(at - 1) + Vector.Load(at + 1) - own - own, yy = Vector.Load(at - stride) + Vector.Load(at + stride) - own - own;
        Vector<int> isPeak = Vector.GreaterThan(Vector.Abs(xx + yy), new Floats(least));
        if (isPeak == default)
        {
            return;
        }

        Vector<int> isAcross = Vector.GreaterThan(Vector.Abs(xx), Vector.Abs(yy));
        Floats sign = (-(xx + yy) & new Floats(-0f)) | Floats.One;
        Floats Fall(int reach) => (own - Vector.ConditionalSelect(isAcross, Vector.Load(at + reach), Vector.Load(at + reach * stride))) * sign;
        (Floats before, Floats after, Floats farBefore, Floats farAfter) = (Fall(-1), Fall(1), Fall(-3), Fall(3));
        isPeak &= Vector.GreaterThan(before, Floats.Zero) & Vector.GreaterThanOrEqual(after, Floats.Zero)
            & Vector.GreaterThan(Lanes.Min(farBefore, farAfter), Lanes.Max(Lanes.Max(farBefore, farAfter) * LeastEvenness, new Floats(least)));
        if (isPeak == default)
        {
            return;
        }

        // The eigenvector of the Hessian's larger curvature.
        Floats xy = (Vector.Load(at + stride + 1) + Vector.Load(at - stride - 1) - Vector.Load(at + stride - 1) - Vector.Load(at - stride + 1)) * -0.25f * sign;
        Floats half = Vector.Abs(xx - yy) * 0.5f, root = Vector.SquareRoot(Lanes.MulAdd(half, half, xy * xy)), main = half + root;
        Floats length = Vector.SquareRoot(Lanes.MulAdd(main, main, xy * xy));
        isPeak &= Vector.GreaterThan(root, Vector.Abs(xx + yy) * 0.2f);
        (Floats normalX, Floats normalY) = (Vector.ConditionalSelect(isAcross, main, xy) / length, Vector.ConditionalSelect(isAcross, xy, main) / length);
        Add(isPeak, isAcross, x, y, Vertex(-before, Floats.Zero, -after), normalX, normalY, Lanes.Min(farBefore, farAfter), sign);
    }

    [MethodImpl(Lanes.Inline)]
    private static Floats Vertex(Floats before, Floats own, Floats after) => Lanes.Clamp((before - after) / (before + after - own - own - new Floats(1e-20f)) * 0.5f, -0.49f, 0.49f);

    [MethodImpl(Lanes.Inline)]
    private void Add(Vector<int> isPeak, Vector<int> isAcross, int x, int y, Floats offset, Floats normalX, Floats normalY, Floats strength, Floats ridge)
    {
        if (isPeak != default)
        {
            Floats* fields = found;
            (fields[0], fields[1]) = (Lanes.Index + new Floats(x) + Lanes.Where(isAcross, offset), new Floats(y) + Lanes.Where(~isAcross, offset));
            (fields[2], fields[3], fields[4], fields[5]) = (normalX, normalY, strength, ridge);
            Add(Lanes.Bits(isPeak & Vector.LessThan(Lanes.Index, new Floats(Raster.Width - 1 - x))), y * Raster.Width + x);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void Add(uint lanes, int cell)
    {
        for (; lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes), step = Lanes.Width;
            float* at = (float*)found + lane;
            cells[cell + lane] = Points.Count;
            Points.Add(new(at[0], at[step], at[2 * step], at[3 * step], at[4 * step], (int)at[5 * step]));
        }
    }
}
