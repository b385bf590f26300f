using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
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

    // Directions are whole numbers of 16 bits, twice as many to a vector. This is the length of one, so that a ring's sum just fits.
    private const int Unit = 2047;

    /// <summary>In a level's own pixels. They span an octave; the first and the last only show that a thing is another level's.</summary>
    public static readonly float[] Radii = [2.5f, 3.3f, 4.2f, 5.3f, 6.6f, 8.2f];

    // The pixels of all rings one after another, and their directions over the number of spokes.
    private static readonly (Floats X, Floats Y, Floats Cos, Floats Sin)[] Rings = [.. Radii.SelectMany(RingOf)];

    private static int Width => Vector<short>.Count;

    /// <param name="isIdle">Says which votes to leave out. Any thread may ask it.</param>
    public static List<Vote> Find(Pyramid pyramid, CalmSlopes calm, SizeRange sizes, ClearObjects clear, Predicate<Vote> isIdle, Workers workers)
    {
        bool IsWanted(Raster level) => Math.Min(level.Width, level.Height) > 2 * Reach && 3 * Radii[^1] * level.Bin > sizes.Smallest && Radii[0] * level.Bin < sizes.Largest;
        (Raster Level, int Top)[] bands = [.. pyramid.Levels.Where(IsWanted).SelectMany(level => Enumerable.Range(0, (level.Height + BandHeight - 1) / BandHeight).Select(band => (level, band * BandHeight)))];
        return Workers.Join(workers.Map(bands.Length, band =>
        {
            (Raster level, int top) = bands[band];
            List<Vote> votes = FindInBand(level, clear, Math.Max(Softening * calm.Of(level), clear.LeastSlopeOn(level) / level.Bin), top, Math.Min(BandHeight, level.Height - top));
            votes.RemoveAll(isIdle);
            return votes;
        }));
    }

    /// <summary>The most and the least sum of the cosines on the four middle rings, in units, for a vector of centres.</summary>
    /// <param name="across">The directions' first parts. Their second parts lie half a stride further.</param>
    [MethodImpl(Lanes.Inline)]
    public static (Vector<short> Most, Vector<short> Least) Agreement(short* across, nint stride)
    {
        short* down = across + (stride >> 1);
        Vector<short> first = OnRing(across, down, stride, 3, 2, 3, 1, 31086, 10362), second = OnRing(across, down, stride, 4, 3, 4, 2, 29309, 14654);
        (Vector<short> most, Vector<short> least) = (Vector.Max(first, second), Vector.Min(first, second));
        (first, second) = (OnRing(across, down, stride, 5, 4, 5, 2, 30424, 12170), OnRing(across, down, stride, 7, 5, 6, 3, 29309, 14654));
        return (Vector.Max(most, Vector.Max(first, second)), Vector.Min(least, Vector.Min(first, second)));
    }

    private static IEnumerable<(Floats X, Floats Y, Floats Cos, Floats Sin)> RingOf(float radius) =>
        Enumerable.Range(0, Spokes).Select(i => MathF.SinCos(MathF.Tau * i / Spokes)).Chunk(Lanes.Width).Select(turns =>
        {
            (Floats x, Floats y) = (new([.. turns.Select(turn => MathF.Round(radius * turn.Cos))]), new([.. turns.Select(turn => MathF.Round(radius * turn.Sin))]));
            Floats length = Vector.SquareRoot(x * x + y * y) * Spokes;
            return (x, y, x / length, y / length);
        });

    /// <summary>A ring has four pixels on the axes, four on the diagonals and eight between. Those of a kind share their weights.</summary>
    /// <param name="cos">With the sine, of the direction to (far, near), in 32768ths.</param>
    [MethodImpl(Lanes.Inline)]
    private static Vector<short> OnRing(short* across, short* down, nint stride, nint axis, nint diagonal, nint far, nint near, short cos, short sin) =>
        Vector.Load(across - axis) - Vector.Load(across + axis) + (Vector.Load(down - axis * stride) - Vector.Load(down + axis * stride))
        + Scale(Inwards(across, diagonal, diagonal * stride) + Inwards(down, diagonal * stride, diagonal), 23170)
        + Scale(Inwards(across, far, near * stride) + Inwards(down, far * stride, near), cos)
        + Scale(Inwards(across, near, far * stride) + Inwards(down, near * stride, far), sin);

    /// <summary>Of the four corners of a box, those before its middle less those after it.</summary>
    [MethodImpl(Lanes.Inline)]
    private static Vector<short> Inwards(short* middle, nint along, nint aside) =>
        Vector.Load(middle - along - aside) + Vector.Load(middle - along + aside) - Vector.Load(middle + along - aside) - Vector.Load(middle + along + aside);

    /// <summary>Times some 32768ths, rounded.</summary>
    [MethodImpl(Lanes.Inline)]
    private static Vector<short> Scale(Vector<short> values, short factor)
    {
        if (Avx2.IsSupported && Vector<short>.Count == 16)
        {
            return Avx2.MultiplyHighRoundScale(values.AsVector256(), Vector256.Create(factor)).AsVector();
        }

        Vector.Widen(values, out Vector<int> low, out Vector<int> high);
        return Vector.Narrow((low * factor + new Vector<int>(1 << 14)) >> 15, (high * factor + new Vector<int>(1 << 14)) >> 15);
    }

    /// <summary>The votes for dark things, and then for bright ones. Each row passes all steps while it is in the cache.</summary>
    [MethodImpl(Lanes.Hot)]
    private static List<Vote> FindInBand(in Raster level, ClearObjects clear, float faint, int top, int height)
    {
        using Arena.Scope scope = Arena.Current.Open();
        int blocks = (level.Width + Width - 1) / Width, half = blocks * Width + 2 * Math.Max(Reach, Width), stride = 2 * half, margin = (half - blocks * Width) / 2;
        short* directions = Arena.Current.Rent<short>(stride * (height + 2 * Reach)) + Reach * stride + margin, sums = Arena.Current.Rent<short>(3 * stride);
        new Span<short>(sums, 3 * stride).Clear();
        short* above = sums + margin, here = above + stride, below = here + stride;

        // For each vector of a row, with a spare at both ends: the last row where a gradient was strong enough to give the least agreement, and no clear object's.
        PixelBits known = clear.FlanksOn(level, top - Reach, height + 2 * Reach, Arena.Current);
        int* steepRows = Arena.Current.Rent<int>(blocks + 2) + 1;
        new Span<int>(steepRows - 1, blocks + 2).Fill(int.MinValue);
        (List<Vote> dark, List<Vote> bright) = ([], []);
        for (int lead = -Reach; lead < height + Reach; lead++)
        {
            new Span<short>(directions + lead * stride - margin, stride).Clear();
            if ((uint)(top + lead) < (uint)level.Height)
            {
                Directions(level, known, 2 * level.Bin * faint, top + lead, directions + lead * stride, half, steepRows);
            }

            int y = lead - (Reach - 1);
            if (y >= -1)
            {
                AddUp(directions + y * stride, stride, blocks, steepRows, top + y - Reach, below);
            }

            if (y > 0)
            {
                AddPeaks(level, above + half, here + half, below + half, top + y - 1, -1, dark);
                AddPeaks(level, above, here, below, top + y - 1, 1, bright);
            }

            short* oldest = above;
            above = here;
            here = below;
            below = oldest;
        }

        dark.AddRange(bright);
        return dark;
    }

    /// <summary>A row's agreement for bright things, and half a stride further for dark ones. It is 0 where all is calm since some row.</summary>
    [MethodImpl(Lanes.Hot)]
    private static void AddUp(short* directions, nint stride, int blocks, int* steepRows, int since, short* sums)
    {
        for (int block = 0; block < blocks; block++, directions += Width, sums += Width)
        {
            (Vector<short> most, Vector<short> least) = (default, default);
            if (Math.Max(Math.Max(steepRows[block - 1], steepRows[block]), steepRows[block + 1]) > since)
            {
                (most, least) = Agreement(directions, stride);
            }

            Vector.Store(most, sums);
            Vector.Store(-least, sums + (stride >> 1));
        }
    }

    /// <summary>A row's gradients as unit vectors, which shrink where they are no more than the frame's grain.</summary>
    [MethodImpl(Lanes.Hot)]
    private static void Directions(in Raster level, PixelBits known, float faint, int y, short* across, int half, int* steepRows)
    {
        float* row = level.Row(y);
        (int width, nint stride, Floats grain) = (level.Width, level.Stride, new(faint * faint));
        Floats steep = grain * (LeastAgreement * LeastAgreement / (1 - LeastAgreement * LeastAgreement));
        for (int x = 0; x < width; x += Width, steepRows++)
        {
            (Floats dx, Floats dy, Floats squared) = Gradient(row + x, stride);
            (Floats nextX, Floats nextY, Floats next) = Gradient(row + x + Lanes.Width, stride);
            (Floats scale, Floats nextScale) = (new Floats(Unit) / Vector.SquareRoot(squared + grain), new Floats(Unit) / Vector.SquareRoot(next + grain));
            Vector.Store(Vector.Narrow(Round(dx, scale), Round(nextX, nextScale)), across + x);
            Vector.Store(Vector.Narrow(Round(dy, scale), Round(nextY, nextScale)), across + half + x);
            *steepRows = ((Lanes.Bits(Vector.GreaterThan(squared, steep)) | Lanes.Bits(Vector.GreaterThan(next, steep)) << Lanes.Width) & ~known.From(x, y)) != 0 ? y : *steepRows;
        }

        Vector.Store(default, across + width);
        Vector.Store(default, across + half + width);
    }

    [MethodImpl(Lanes.Inline)]
    private static (Floats X, Floats Y, Floats Squared) Gradient(float* at, nint stride)
    {
        (Floats dx, Floats dy) = (Vector.Load(at + 1) - Vector.Load(at - 1), Vector.Load(at + stride) - Vector.Load(at - stride));
        return (dx, dy, Lanes.MulAdd(dx, dx, dy * dy));
    }

    /// <summary>Adding 1.5·2²³ rounds a product to a whole number, and leaves it in the low bits.</summary>
    [MethodImpl(Lanes.Inline)]
    private static Vector<int> Round(Floats value, Floats scale) => Vector.AsVectorInt32(Lanes.MulAdd(value, scale, new Floats(12582912f)));

    [MethodImpl(Lanes.Hot)]
    private static void AddPeaks(in Raster level, short* above, short* here, short* below, int y, int sign, List<Vote> votes)
    {
        for (int x = 0, width = level.Width; x < width; x += Width)
        {
            Vector<short> value = Vector.Load(here + x), isPeak = Vector.GreaterThan(value, new Vector<short>((short)(LeastAgreement * Spokes * Unit)));
            if (isPeak == default)
            {
                continue;
            }

            isPeak &= Vector.GreaterThan(value, Vector.Max(MostOfThree(above + x), Vector.Load(here + x - 1))) & Vector.GreaterThanOrEqual(value, Vector.Max(MostOfThree(below + x), Vector.Load(here + x + 1)));
            Vector.Widen(isPeak, out Vector<int> low, out Vector<int> high);
            for (uint lanes = Lanes.Bits(low) | Lanes.Bits(high) << Lanes.Width; lanes != 0; lanes &= lanes - 1)
            {
                int column = x + BitOperations.TrailingZeroCount(lanes);
                if (column < width && SteepestRing(level, column, y, sign) is ( > 0 and int ring, float slope) && ring < Radii.Length - 1)
                {
                    (double frameX, double frameY) = level.ToFrame(column, y);
                    votes.Add(new((float)frameX, (float)frameY, Radii[ring] * level.Bin, sign, slope));
                }
            }
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static Vector<short> MostOfThree(short* at) => Vector.Max(Vector.Max(Vector.Load(at - 1), Vector.Load(at)), Vector.Load(at + 1));

    /// <summary>The directions agree on any ring of a soft edge, so the slopes choose. Their roots keep one strong neighbour from deciding.</summary>
    [MethodImpl(Lanes.Hot)]
    private static (int Ring, float Slope) SteepestRing(in Raster level, int x, int y, int sign)
    {
        (int best, float steepest, int stride) = (0, 0, level.Stride);
        (Floats column, Floats row, Floats lastColumn, Floats lastRow) = (new(x), new(y), new(level.Width - 1), new(level.Height - 1));
        float* origin = level.Row(0);
        for (int ring = 0; ring < Radii.Length; ring++)
        {
            Floats roots = default;
            foreach (ref readonly (Floats X, Floats Y, Floats Cos, Floats Sin) spokes in Rings.AsSpan(ring * Spokes / Lanes.Width, Spokes / Lanes.Width))
            {
                Vector<int> at = Lanes.ToWhole(Lanes.Min(Lanes.Max(row + spokes.Y, default), lastRow)) * stride + Lanes.ToWhole(Lanes.Min(Lanes.Max(column + spokes.X, default), lastColumn));
                Floats fall = (Lanes.Gather(origin - 1, at) - Lanes.Gather(origin + 1, at)) * spokes.Cos + (Lanes.Gather(origin - stride, at) - Lanes.Gather(origin + stride, at)) * spokes.Sin;
                roots += Vector.SquareRoot(Vector.Abs(fall)) | (fall & new Floats(-0f));
            }

            float sum = sign * Vector.Sum(roots);
            (best, steepest) = sum > steepest ? (ring, sum) : (best, steepest);
        }

        return (best, steepest * steepest / (2 * Spokes));
    }
}
