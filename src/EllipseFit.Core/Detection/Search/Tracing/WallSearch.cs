using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics;

namespace EllipseFit.Detection.Search;

/// <summary>Finds rings. The blob search sees a wall as an edge with nothing behind it, as specks along a line, or not at all.</summary>
/// <param name="sign">+1 or −1 for walls of one polarity, 0 for both.</param>
/// <param name="isAsked">Whether a wall of any thickness is a ring, and not only one too thin to show two edges.</param>
internal sealed class WallSearch(Pyramid pyramid, int sign, bool isAsked)
{
    // In edge widths and pixels: across a thicker wall each edge has a plateau of its own to be fitted against.
    private const double ThickestWall = 4.5, Slack = 1;

    // Of the wall's height: both its sides must fall at least this far, and it must stand at least this high nearly all round.
    private const double LeastFall = 0.5;

    private const double LeastRadius = 2.5, LeastSupport = 0.85;
    private const int Steps = 24, CoarsestSeed = 2, Reach = 1024, MostPixels = 30_000;

    // The side of the squares in which floods are remembered.
    private const int Cell = 4;

    private static readonly (double Sin, double Cos)[] Directions = [.. Enumerable.Range(0, 64).Select(i => Math.SinCos(Math.Tau * i / 64))];

    private readonly List<Blob> rings = [];

    // By rows of cells, made as they are reached.
    private readonly bool[]?[] flooded = new bool[pyramid.Area.Bottom / Cell + 2][];

    /// <summary>Null where the wanted interior has no wall.</summary>
    public static WallSearch? For(SearchInput input) =>
        input.Setup.Interior == Interior.Default || input.Setup.Interior.HasWall ? new(input.Pyramid, input.Setup.Sign, input.Setup.Interior.HasWall) : null;

    /// <summary>The blobs, with each ring in the place of its edges and its pieces.</summary>
    public List<Blob> Among(List<Blob> blobs, SolidObjects solid, List<Seed> seeds, Workers workers)
    {
        OutlineIndex index = new(pyramid.Area);
        bool IsOnRing(double x, double y) => rings.Count > 0 && Array.Exists(index.Pick(Outline.Circle(x, y, 1).Bounds(1), rings), ring => IsOn(ring, x, y));
        bool IsOfRing(Blob blob) => rings.Count > 0 && Array.Exists(index.Pick(blob.Outline.Bounds(1), rings), ring => Explains(ring, blob));
        void Add(Blob? ring)
        {
            if (ring is not null && !IsOfRing(ring) && !solid.Explain(ring))
            {
                rings.Add(ring);
                index.Add(ring.Outline.Bounds(ring.Wall + 2));
            }
        }

        Blob?[] walls = workers.Map(blobs, blob => blob.Outline.SemiMinorAxis > LeastRadius && !solid.Contains(blob) ? Near(blob.Outline, blob.Edge.Width) : null);
        for (int i = 0; i < walls.Length; i++)
        {
            Add(IsOfRing(blobs[i]) ? null : walls[i]);
        }

        List<Seed> onLines = workers.Where(seeds, seed => seed is { IsOutstanding: true, Level: <= CoarsestSeed } && !double.IsNaN(CutOfLine(seed)));
        foreach (Seed seed in onLines)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            Add(!IsOnRing(seed.X, seed.Y) && Follow(seed) is Outline line ? Near(line, seed.Radius / 2) : null);
        }

        return rings.Count == 0 ? blobs : [.. rings, .. blobs.Where(blob => !IsOfRing(blob))];
    }

    /// <summary>The ring whose wall lies along an outline or just beside it, from the mean profile across the outline.</summary>
    [MethodImpl(Lanes.Hot)]
    public Blob? Near(Outline outline, double width)
    {
        double reach = isAsked ? 0.9 * outline.SemiMinorAxis : Math.Min(0.9 * outline.SemiMinorAxis, (ThickestWall + 3) * width + 2);
        double step = reach / Steps;
        Raster raster = pyramid.For(Math.Min(step, width));
        (float inside, float outside) = (MeanOn(raster, outline.Grow(-reach)), MeanOn(raster, outline.Grow(reach)));
        if (!isAsked && Math.Abs(inside - outside) > Math.Abs(MeanOn(raster, outline) - (inside + outside) / 2) * 3)
        {
            return null;
        }

        Span<float> profile = stackalloc float[2 * Steps + 1];
        AddUpProfile(raster, outline.Grow(-reach), (float)step, profile);
        (int peak, int side, float height, float inner, float outer) = (0, 0, 0, 0, 0);
        Span<float> groundAfter = stackalloc float[profile.Length];
        foreach (int trial in (ReadOnlySpan<int>)[1, -1])
        {
            float groundBefore = float.MaxValue, lowest = float.MaxValue;
            for (int i = profile.Length - 1; i >= 0; i--)
            {
                groundAfter[i] = lowest = trial * profile[i] < lowest ? trial * profile[i] : lowest;
            }

            // The wall is the place that stands highest above the lowest ground on either side of it.
            for (int i = 1; i < 2 * Steps && trial * sign >= 0; i++)
            {
                groundBefore = trial * profile[i - 1] < groundBefore ? trial * profile[i - 1] : groundBefore;
                (float before, float after) = (trial * profile[i] - groundBefore, trial * profile[i] - groundAfter[i]);
                (peak, side, height, inner, outer) = Math.Min(before, after) > height ? (i, trial, Math.Min(before, after), before, after) : (peak, side, height, inner, outer);
            }
        }

        double noise = pyramid.NoiseAt(outline.X, outline.Y) * raster.NoiseGain;
        if (!(height > LeastFall * Math.Max(inner, outer) && height > 2 * noise))
        {
            return null;
        }

        double Crossing(ReadOnlySpan<float> values, int way, double share) => Cross(values, peak, way, values[peak] - side * share * (way < 0 ? inner : outer)) * step;
        (double from, double to) = (Crossing(profile, -1, 0.5), Crossing(profile, 1, 0.5));

        // The quartiles of a normal edge lie 1.349 widths apart.
        double edge = Math.Max((Crossing(profile, 1, 0.75) - Crossing(profile, 1, 0.25) - Crossing(profile, -1, 0.75) + Crossing(profile, -1, 0.25)) / (2 * 1.349), 0.4);
        Outline middle = outline.Grow((from + to) / 2 - reach);
        (double level, double clear) = (profile[peak] - side * LeastFall * height, (to - from) / 2 + 1.5 * edge);

        // The spaces around a dot in a crowd also stand above both sides, but only on average.
        double support = middle.SemiMinorAxis < Math.Max(LeastRadius, 0.8 * (to - from)) || (!isAsked && to - from > ThickestWall * edge + Slack) ? 0
            : Math.Min(ShareAbove(raster, middle, level, side), ShareAbove(raster, middle.Grow(clear), level, -side));
        if (support < LeastSupport)
        {
            return null;
        }

        EdgeReading reading = new(middle, profile[peak], profile[peak] - side * outer, edge, raster.Variance) { Support = support, Noise = noise };
        return new(reading, side, pyramid.Scale) { Wall = to - from, Core = 1 - inner / outer };
    }

    private static bool IsOn(Blob ring, double x, double y) => Math.Abs(ring.Outline.SignedDistance(x, y)) < ring.Wall / 2 + ring.Edge.Width + 1;

    /// <summary>Whether a blob is one of a ring's edges, or a piece of its wall or of the ground beside it.</summary>
    public static bool Explains(Blob ring, Blob blob) => blob.Outline.DistanceTo(ring.Outline) < ring.Wall + 2 * ring.Edge.Width + 0.1 * ring.Outline.Radius
        || (IsOn(ring, blob.Outline.X, blob.Outline.Y) && blob.Outline.SemiMinorAxis < ring.Wall + 1 && blob.Edge.Contrast < 1.5 * ring.Edge.Contrast);

    /// <summary>Adds the mean on each of some outlines that grow by even steps.</summary>
    [MethodImpl(Lanes.Hot)]
    [SkipLocalsInit]
    private static unsafe void AddUpProfile(in Raster raster, Outline first, float step, Span<float> profile)
    {
        Floats* values = stackalloc Floats[Raster.LongestRay];
        for (int i = 0, vectors = EdgeProbe.FewestDirections.Length / 2; i < vectors; i++)
        {
            (Floats cos, Floats sin) = (EdgeProbe.FewestDirections[i], EdgeProbe.FewestDirections[vectors + i]);
            (Floats x, Floats y) = (Lanes.All(first.X) + cos * (float)first.Sxx + sin * (float)first.Sxy, Lanes.All(first.Y) + cos * (float)first.Sxy + sin * (float)first.Syy);
            for (int from = 0; from < profile.Length; from += Raster.LongestRay)
            {
                int count = Math.Min(Raster.LongestRay, profile.Length - from);
                raster.SampleAlong(x + cos * (from * step), y + sin * (from * step), cos * step, sin * step, 1f / (vectors * Lanes.Width), values, count);
                for (int k = 0; k < count; k++)
                {
                    profile[from + k] += Vector.Sum(values[k]);
                }
            }
        }
    }

    /// <summary>Where a profile first passes a level on one side of its peak.</summary>
    private static double Cross(ReadOnlySpan<float> values, int peak, int way, double level)
    {
        int i = peak;
        while (i + way >= 0 && i + way < values.Length && (values[i + way] - level) * (values[peak] - level) > 0)
        {
            i += way;
        }

        return i + way < 0 || i + way == values.Length ? i : i + way * (values[i] - level) / (values[i] - values[i + way]);
    }

    [MethodImpl(Lanes.Hot)]
    private static float MeanOn(in Raster raster, Outline ring)
    {
        (Floats sum, int vectors) = (default, EdgeProbe.FewestDirections.Length / 2);
        for (int i = 0; i < vectors; i++)
        {
            sum += raster.SampleOn(ring, EdgeProbe.FewestDirections[i], EdgeProbe.FewestDirections[vectors + i]);
        }

        return Vector.Sum(sum) / (vectors * Lanes.Width);
    }

    /// <summary>Of the outline in the frame.</summary>
    private double ShareAbove(in Raster raster, Outline ring, double level, int side)
    {
        (int seen, int above) = (0, 0);
        foreach ((double sin, double cos) in Directions)
        {
            (double x, double y) = ring.PointAt(cos, sin);
            bool isSeen = pyramid.Has(x, y);
            (seen, above) = (seen + (isSeen ? 1 : 0), above + (isSeen && side * (raster.Sample(x, y) - level) > 0 ? 1 : 0));
        }

        return seen < Directions.Length / 2 ? 0 : (double)above / seen;
    }

    /// <summary>The level at which to flood the line that a seed lies on, or NaN if it lies on none.</summary>
    private double CutOfLine(Seed seed)
    {
        // A line goes on both ways, and has the ground on both sides.
        Raster raster = pyramid.Levels[seed.Level];
        (double along, double across) = (double.NegativeInfinity, double.PositiveInfinity);
        for (int i = 0; i < 8; i++)
        {
            (double dy, double dx) = Directions[i * Directions.Length / 16];
            double reach = 1.7 * seed.Radius, one = seed.Sign * raster.Sample(seed.X + reach * dx, seed.Y + reach * dy), other = seed.Sign * raster.Sample(seed.X - reach * dx, seed.Y - reach * dy);
            (along, across) = (Math.Max(along, Math.Min(one, other)), Math.Min(across, Math.Max(one, other)));
        }

        double top = seed.Sign * raster.Sample(seed.X, seed.Y), cut = (top + across) / 2;
        return along < cut || top - across < 5 * pyramid.NoiseAt(seed.X, seed.Y) * raster.NoiseGain ? double.NaN : seed.Sign * (cut - 0.1 * (top - across));
    }

    /// <summary>The ellipse along a seed's line, or null if that is no ellipse or has been followed before.</summary>
    private Outline? Follow(Seed seed)
    {
        if (flooded[(int)seed.Y / Cell]?[(int)seed.X / Cell] == true)
        {
            return null;
        }

        using Arena.Scope scope = Arena.Current.Open();
        (Raster raster, double level, int farthest, int largest) = (pyramid.Levels[seed.Level], CutOfLine(seed), isAsked ? Reach : Reach / 8, isAsked ? MostPixels : MostPixels / 8);
        Spill spill = new(Arena.Current, raster, seed.X, seed.Y, seed.Sign, level, farthest, largest);
        foreach ((int row, int left, int right) in spill.Runs)
        {
            ((double from, double y), (double to, _)) = (raster.ToFrame(left, row), raster.ToFrame(right - 1, row));
            (flooded[(int)y / Cell] ??= new bool[pyramid.Area.Right / Cell + 2]).AsSpan(((int)from / Cell)..((int)to / Cell + 1)).Fill(true);
        }

        if (!spill.IsContained || new Flood(Arena.Current, raster, seed.X, seed.Y, seed.Sign, level, farthest, largest) is not { IsContained: true } flood)
        {
            return null;
        }

        MomentSums sums = default;
        Span<Floats> weights = Arena.Current.RentSpan<Floats>(flood.RimX.Length);
        weights.Clear();
        MemoryMarshal.Cast<Floats, float>(weights)[..flood.RimPixels.Length].Fill(1);
        for (int i = 0; i < weights.Length; i++)
        {
            sums.Add(weights[i], flood.RimX[i] - Lanes.All(seed.X), flood.RimY[i] - Lanes.All(seed.Y));
        }

        // A ring's moments are twice a disc's.
        Outline rough = sums.ToMoments(seed.X, seed.Y).ToOutline(0).Resize(Math.Sqrt(0.5));
        return rough.IsValid && PointFit.Through(flood.RimX, flood.RimY, weights, rough, 1e-4) is { SemiMinorAxis: > LeastRadius } line ? line : null;
    }
}
