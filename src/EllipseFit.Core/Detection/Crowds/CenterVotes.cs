using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Detection.Search;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Crowds;

/// <summary>A circle on which the gradients point to its centre (+1) or away from it (−1).</summary>
/// <param name="Slope">Of its edge, for each pixel of its level.</param>
internal readonly record struct Vote(float X, float Y, float Radius, int Sign, float Slope)
{
    public Outline Outline => Outline.Circle(X, Y, Radius);
}

/// <summary>
/// Finds centres by the directions of the gradients on rings around them. It ignores their strength, so a thing that
/// touches others on all sides, and shows only faint creases there, counts as much as one that stands alone.
/// </summary>
internal static unsafe class CenterVotes
{
    // The mean cosine between the gradients and the radii. Where things touch, a third of the ring may show no edge, and an ellipse of 3:2 loses a tenth more.
    private const float LeastAgreement = 0.5f;

    // In calm slopes: a gradient this weak has 70% of a vote, which keeps most of a plain texture below that agreement.
    private const float Softening = 2.5f;

    private const int Spokes = 16, Reach = 8, BandHeight = 96;

    // The side of the squares that are passed over where all is calm: a whole vector, and no less than a ring's radius.
    private static readonly int Block = Math.Max(Reach, Lanes.Width);

    // In a level's own pixels. They span an octave; the first and the last only show that a thing is another level's.
    private static readonly float[] Radii = [2.5f, 3.3f, 4.2f, 5.3f, 6.6f, 8.2f];

    private static readonly (int X, int Y, float Cos, float Sin)[][] Rings = Array.ConvertAll(Radii, RingOf);

    public static List<Vote> Find(Pyramid pyramid, CalmSlopes calm, SizeRange sizes, ClearObjects clear, CancellationToken cancellation)
    {
        List<Vote> votes = [];
        bool IsWanted(Raster level) => 3 * Radii[^1] * level.Bin > sizes.Smallest && Radii[0] * level.Bin < sizes.Largest;
        foreach (Raster level in pyramid.Levels.Where(level => Math.Min(level.Width, level.Height) > 2 * Reach && IsWanted(level)))
        {
            for (int top = 0; top < level.Height; top += BandHeight)
            {
                cancellation.ThrowIfCancellationRequested();
                FindInBand(level, Math.Max(Softening * calm.Of(level), clear.LeastSlopeOn(level) / level.Bin), top, Math.Min(BandHeight, level.Height - top), votes);
            }
        }

        return votes;
    }

    /// <summary>Half of a ring: the other half is its mirror image.</summary>
    private static (int X, int Y, float Cos, float Sin)[] RingOf(float radius) =>
    [
        .. Enumerable.Range(0, Spokes / 2).Select(i => MathF.SinCos(MathF.Tau * i / Spokes))
            .Select(turn => (X: (int)MathF.Round(radius * turn.Cos), Y: (int)MathF.Round(radius * turn.Sin)))
            .Select(at => (at.X, at.Y, at.X / float.Hypot(at.X, at.Y) / Spokes, at.Y / float.Hypot(at.X, at.Y) / Spokes)),
    ];

    [MethodImpl(Lanes.Hot)]
    private static void FindInBand(in Raster level, float faint, int top, int height, List<Vote> votes)
    {
        using Arena.Scope scope = Arena.Current.Open();
        int stride = level.Width + 2 * Reach + 2 * Lanes.Width, rows = height + 2 * Reach + 2, origin = (Reach + 1) * stride + Reach;
        float* Plane()
        {
            float* plane = Arena.Current.Rent<float>(stride * rows);
            new Span<float>(plane, stride * rows).Clear();
            return plane + origin;
        }

        float* alongX = Plane(), alongY = Plane(), bright = Plane(), dark = Plane();
        int blocks = level.Width / Block + 4;
        Span<bool> busy = Arena.Current.RentSpan<bool>(blocks * (height / Block + 5));
        busy.Clear();
        for (int y = Math.Max(-Reach - 1, -top); y < Math.Min(height + Reach + 1, level.Height - top); y++)
        {
            Directions(level, 2 * level.Bin * faint, top + y, alongX + y * stride, alongY + y * stride, busy[((y + 2 * Block) / Block * blocks)..]);
        }

        for (int y = -1; y <= height; y++)
        {
            for (int at = y * stride; at < y * stride + level.Width; at += Lanes.Width)
            {
                Floats most = default, least = default;
                for (int ring = 1, end = IsBusy(busy, blocks, (at - y * stride) / Block, y) ? Rings.Length - 1 : 0; ring < end; ring++)
                {
                    Floats sum = default;
                    foreach ((int dx, int dy, float cos, float sin) in Rings[ring])
                    {
                        int offset = dy * stride + dx;
                        sum += (Vector.Load(alongX + at - offset) - Vector.Load(alongX + at + offset)) * cos + (Vector.Load(alongY + at - offset) - Vector.Load(alongY + at + offset)) * sin;
                    }

                    (most, least) = (Lanes.Max(most, sum), Lanes.Min(least, sum));
                }

                Vector.Store(most, bright + at);
                Vector.Store(-least, dark + at);
            }
        }

        for (int side = -1; side <= 1; side += 2)
        {
            for (int y = 0; y < height; y++)
            {
                AddPeaks(level, (side > 0 ? bright : dark) + y * stride, stride, top + y, side, votes);
            }
        }
    }

    /// <summary>Whether any gradient within a ring's reach is strong enough to give the least agreement.</summary>
    [MethodImpl(Lanes.Inline)]
    private static bool IsBusy(Span<bool> busy, int blocks, int block, int y) =>
        (y + 2 * Block) / Block * blocks + block + 1 is var at && (busy[at - blocks] | busy[at] | busy[at + blocks]);

    /// <summary>A row's gradients as unit vectors, which shrink where they are no more than the frame's grain.</summary>
    [MethodImpl(Lanes.Hot)]
    private static void Directions(in Raster level, float faint, int y, float* alongX, float* alongY, Span<bool> busy)
    {
        float* row = level.Row(y);
        for (int x = 0; x < level.Width; x += Lanes.Width)
        {
            (Floats dx, Floats dy) = (Vector.Load(row + x + 1) - Vector.Load(row + x - 1), Vector.Load(row + x + level.Stride) - Vector.Load(row + x - level.Stride));
            Floats scale = Floats.One / Vector.SquareRoot(dx * dx + dy * dy + new Floats(faint * faint));
            Vector<int> isInside = Vector.LessThan(Lanes.Index, new Floats(level.Width - x));
            Vector.Store(Lanes.Where(isInside, dx * scale), alongX + x);
            Vector.Store(Lanes.Where(isInside, dy * scale), alongY + x);
            if (Vector.GreaterThanAny((dx * dx + dy * dy) * scale * scale, new Floats(LeastAgreement * LeastAgreement)))
            {
                // Each mark stands for its own block and the next on either side.
                busy.Slice(x / Block, 3).Fill(true);
            }
        }
    }

    [MethodImpl(Lanes.Hot)]
    private static void AddPeaks(in Raster level, float* row, int stride, int y, int sign, List<Vote> votes)
    {
        for (int x = 0; x < level.Width; x += Lanes.Width)
        {
            float* at = row + x;
            Floats value = Vector.Load(at);
            Vector<int> isPeak = Vector.GreaterThan(value, new Floats(LeastAgreement));
            if (isPeak == default)
            {
                continue;
            }

            isPeak &= Vector.GreaterThan(value, Lanes.Max(MostOfThree(at - stride), Vector.Load(at - 1))) & Vector.GreaterThanOrEqual(value, Lanes.Max(MostOfThree(at + stride), Vector.Load(at + 1)));
            for (int lane = 0; isPeak != default && lane < Math.Min(Lanes.Width, level.Width - x); lane++)
            {
                if (isPeak[lane] != 0 && SteepestRing(level, x + lane, y, sign) is ( > 0 and int ring, float slope) && ring < Rings.Length - 1)
                {
                    (double frameX, double frameY) = level.ToFrame(x + lane, y);
                    votes.Add(new((float)frameX, (float)frameY, Radii[ring] * level.Bin, sign, slope));
                }
            }
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static Floats MostOfThree(float* at) => Lanes.Max(Lanes.Max(Vector.Load(at - 1), Vector.Load(at)), Vector.Load(at + 1));

    /// <summary>The directions agree on any ring of a soft edge, so the slopes choose. Their roots keep one strong neighbour from deciding.</summary>
    [MethodImpl(Lanes.Hot)]
    private static (int Ring, float Slope) SteepestRing(in Raster level, int x, int y, int sign)
    {
        (int best, float steepest) = (0, 0);
        for (int ring = 0; ring < Rings.Length; ring++)
        {
            float sum = 0;
            foreach ((int dx, int dy, float cos, float sin) in Rings[ring])
            {
                for (int side = -1; side <= 1; side += 2)
                {
                    float* at = level.Row(Math.Clamp(y + side * dy, 0, level.Height - 1)) + Math.Clamp(x + side * dx, 0, level.Width - 1);
                    float fall = sign * side * ((at[-1] - at[1]) * cos + (at[-level.Stride] - at[level.Stride]) * sin);
                    sum += MathF.CopySign(MathF.Sqrt(Math.Abs(fall)), fall);
                }
            }

            (best, steepest) = sum > steepest ? (ring, sum) : (best, steepest);
        }

        return (best, steepest * steepest / (2 * Spokes));
    }
}
