using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Optics.Vectorized;

namespace EllipseFit.Detection.Search;

/// <summary>A place that is brighter (+1) or darker (−1) than its surroundings at one level's scale.</summary>
/// <param name="Strength">The difference, on the pyramid's scale.</param>
/// <param name="Value">The level's value there.</param>
internal readonly record struct Seed(double X, double Y, int Level, int Sign, float Strength, float Value)
{
    /// <summary>Of the disc that this level answers to most.</summary>
    public double Radius => 1.9 * (1 << Level);

    /// <summary>Whether it is far stronger than what else its level shows nearby.</summary>
    public bool IsOutstanding { get; init; }
}

/// <summary>Finds the peaks of each level's difference of Gaussians, which uneven light does not move.</summary>
internal static unsafe class Seeds
{
    // In standard deviations of the filtered noise. Few peaks of noise pass, and the fit's own test is stricter.
    private const float Threshold = 4.5f;

    // A peak this much longer than wide in its curvatures is part of an edge or a line.
    private const float LargestElongation = 12;

    // In mean sizes of the filtered values nearby: about five standard deviations of any texture.
    private const float Outstanding = 6.5f;

    // In a crowd a seed must reach this share of the frame's strongest, or this many times a pixel's noise.
    private const float StrongShare = 0.25f, CrowdNoise = 14;

    /// <summary>From coarse to fine, and the strongest first on each level.</summary>
    /// <param name="sign">+1 or −1 for one polarity, 0 for both.</param>
    public static List<Seed> Find(Pyramid pyramid, int sign, CancellationToken cancellation)
    {
        using Arena.Scope scope = Arena.Current.Open();
        Span<TextureMap> textures = stackalloc TextureMap[pyramid.Levels.Count];
        List<Seed> seeds = [];
        for (int level = pyramid.Levels.Count - 1; level >= 0; level--)
        {
            cancellation.ThrowIfCancellationRequested();
            textures[level] = new(Arena.Current, pyramid.Levels[level]);
            FindOn(pyramid, level, sign, textures[level], seeds);
        }

        DropTexture(pyramid, textures, seeds);
        seeds.Sort(static (a, b) => a.Level != b.Level ? b.Level - a.Level : b.Strength.CompareTo(a.Strength));
        return seeds;
    }

    [MethodImpl(Lanes.Hot)]
    private static void FindOn(Pyramid pyramid, int level, int sign, TextureMap texture, List<Seed> seeds)
    {
        using Arena.Scope scope = Arena.Current.Open();
        Raster raster = pyramid.Levels[level];
        int stride = raster.Stride;
        float* rows = Arena.Current.Rent<float>(3 * stride + Lanes.Width);
        float* above = rows + Lanes.Width, here = above + stride, below = here + stride;
        Difference(raster, 0, here);
        new Span<float>(above - Lanes.Width, stride).Clear();
        float gain = Threshold * Gain(pyramid, level);
        for (int y = 0; y < raster.Height; y++)
        {
            Difference(raster, y + 1, below);
            for (int x = 0; x < raster.Width; x += Lanes.Width)
            {
                Floats value = Vector.Load(here + x);
                Floats size = Vector.Abs(value);
                texture.Add(x, y, Vector.Sum(size));
                (double frameX, double frameY) = raster.ToFrame(x, y);
                Vector<int> peak = Vector.GreaterThan(size, new Floats((level < 2 ? pyramid.NoiseAt(frameX, frameY) : 0) * gain));
                if (peak == default)
                {
                    continue;
                }

                // Ties go to the first, so that a symmetric blob between pixels gives one seed.
                Floats flip = value & new Floats(-0f);
                peak &= Vector.GreaterThan(size, Most(above + x, flip)) & Vector.GreaterThan(size, Vector.Load(here + x - 1) ^ flip)
                    & Vector.GreaterThanOrEqual(size, Most(below + x, flip)) & Vector.GreaterThanOrEqual(size, Vector.Load(here + x + 1) ^ flip);
                for (int lane = 0; peak != default && lane < Lanes.Width && x + lane < raster.Width; lane++)
                {
                    if (peak[lane] != 0 && here[x + lane] * sign >= 0
                        && Describe(raster, level, x + lane, y, above + x + lane, here + x + lane, below + x + lane) is Seed seed
                        && seed.Strength > gain * pyramid.NoiseAt(seed.X, seed.Y) && IsAtItsScale(pyramid, seed))
                    {
                        seeds.Add(seed);
                    }
                }
            }

            float* oldest = above;
            above = here;
            here = below;
            below = oldest;
        }
    }

    /// <summary>Keeps the seeds that stand out from the texture, and those of a crowd that are among the frame's strongest.</summary>
    [MethodImpl(Lanes.Hot)]
    private static void DropTexture(Pyramid pyramid, ReadOnlySpan<TextureMap> textures, List<Seed> seeds)
    {
        // The fifth strongest sets the scale, so that a glint or two cannot.
        Span<float> strongest = stackalloc float[Math.Clamp(seeds.Count, 1, 5)];
        strongest.Clear();
        foreach (Seed seed in seeds)
        {
            if (seed.Strength > strongest[0])
            {
                strongest[0] = seed.Strength;
                strongest.Sort();
            }
        }

        float strong = StrongShare * strongest[0];
        int kept = 0;
        for (int i = 0; i < seeds.Count; i++)
        {
            // A blob's own answer adds up to about 14 times its peak. A crowd of real things is smooth at a finer scale.
            Seed seed = seeds[i];
            float texture = textures[seed.Level].Around(seed.X, seed.Y, 14 * seed.Strength);
            float noise = pyramid.NoiseAt(seed.X, seed.Y);
            if (seed.Level >= 2)
            {
                float fine = textures[seed.Level - 2].Around(seed.X, seed.Y, 0) - 0.8f * noise * Gain(pyramid, seed.Level - 2);
                texture = Math.Min(texture, Math.Max(fine, 0) + 0.8f * noise * Gain(pyramid, seed.Level));
            }

            bool isOutstanding = seed.Strength > Outstanding * texture * (seed.Strength > strong || seed.Level >= 2 ? 1 : 2);
            if (isOutstanding || seed.Strength > Math.Min(strong, CrowdNoise * noise))
            {
                seeds[kept++] = seed with { IsOutstanding = isOutstanding };
            }
        }

        seeds.RemoveRange(kept, seeds.Count - kept);
    }

    /// <summary>How much of a pixel's white noise a level's filter lets through.</summary>
    private static float Gain(Pyramid pyramid, int level) => (float)pyramid.Levels[level].NoiseGain * (level == 0 ? 0.7f : 0.63f);

    /// <summary>A row of the level less its own wider smoothing, with zeros all round.</summary>
    [MethodImpl(Lanes.Inline)]
    private static void Difference(in Raster raster, int y, float* target)
    {
        float* row = raster.Row(y);
        for (int x = 0; x < raster.Width; x += Lanes.Width)
        {
            Vector.Store(y < raster.Height ? Vector.Load(row + x) - Raster.Binomial(row + x, 2, 2 * raster.Stride) : Floats.Zero, target + x);
        }

        target[-1] = 0;
        Vector.Store(Floats.Zero, target + raster.Width);
    }

    [MethodImpl(Lanes.Inline)]
    private static Floats Most(float* at, Floats flip) => Lanes.Max(Lanes.Max(Vector.Load(at - 1) ^ flip, Vector.Load(at) ^ flip), Vector.Load(at + 1) ^ flip);

    [MethodImpl(Lanes.Inline)]
    private static Seed? Describe(in Raster raster, int level, int x, int y, float* above, float* here, float* below)
    {
        float xx = here[-1] - 2 * here[0] + here[1];
        float yy = above[0] - 2 * here[0] + below[0];
        float xy = (below[1] - below[-1] - above[1] + above[-1]) / 4;
        if (!((xx + yy) * (xx + yy) < (LargestElongation + 2) * (xx * yy - xy * xy)))
        {
            return null;
        }

        (double frameX, double frameY) = raster.ToFrame(x + (here[-1] - here[1]) / (2 * xx), y + (above[0] - below[0]) / (2 * yy));
        return new Seed(frameX, frameY, level, here[0] > 0 ? 1 : -1, Math.Abs(here[0]), raster.Row(y)[x]);
    }

    /// <summary>Whether neither neighbouring level answers clearly more at the same place.</summary>
    [MethodImpl(Lanes.Inline)]
    private static bool IsAtItsScale(Pyramid pyramid, Seed seed)
    {
        for (int level = seed.Level - 1; level <= seed.Level + 1; level += 2)
        {
            if (level >= 0 && level < pyramid.Levels.Count)
            {
                Raster raster = pyramid.Levels[level];
                (int x, int y) = raster.Nearest(seed.X, seed.Y);
                float* at = raster.Row(y) + x;
                if (seed.Sign * (*at - Raster.Binomial(at, 2, 2 * raster.Stride)[0]) > (level > seed.Level ? 1.5 : 1.25) * seed.Strength)
                {
                    return false;
                }
            }
        }

        return true;
    }
}
