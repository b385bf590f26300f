using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>Finds the peaks of each level's difference of Gaussians, which uneven light does not move.</summary>
internal static unsafe class Seeds
{
    // In standard deviations of the filtered white noise. Few peaks of noise pass, and the fit's own test is stricter.
    private const float AboveNoise = 4.5f;

    // In mean sizes of the filtered values nearby: about five standard deviations of any texture.
    private const float AboveTexture = 6.5f;

    // A seed is strong from this share of the frame's strongest. A weak speck must be this much clearer of the texture.
    private const float StrongShare = 0.25f, WeakSpeck = 2.5f;

    // Of the strongest: what denoising and compression leave of a photograph's noise stays below this.
    private const float BlotchShare = 0.07f;

    // A crowd is its own texture. Its seeds must be strong, or this many times a pixel's noise.
    private const float CrowdAboveNoise = 20;

    // Of the frame. In white noise the quietest of nine cells is nearly always below the mean.
    private const float PlainShare = 0.45f;

    // A blob's own answer adds up to about this many times its peak.
    private const float OwnShare = 14;

    // A peak this much longer than wide in its curvatures is part of an edge or a line.
    private const float LargestElongation = 12;

    // A large frame is taken in bands of rows that stay in the processor's cache.
    private const int BandPixels = 1 << 21, LeastBandHeight = 64;

    // Rows that one thread takes at a time.
    private const int StripHeight = 8 * TextureMap.Cell;

    /// <summary>From coarse to fine, and the strongest first in each band of a level.</summary>
    /// <param name="sign">+1 or −1 for one polarity, 0 for both.</param>
    /// <param name="mayBeFaint">Whether what is wanted may be far fainter than the rest of a photograph, as a pupil is beside its glints.</param>
    public static List<Seed> Find(Pyramid pyramid, int sign, Workers workers, bool mayBeFaint = true)
    {
        using Arena.Scope scope = Arena.Current.Open();
        TextureMap[] textures = [.. pyramid.Levels.Select(level => new TextureMap(Arena.Current, level, workers))];

        // A hot pixel or a glint on the finest level must not set the scale.
        float strongest = textures.Skip(textures.Length > 1 ? 1 : 0).Max(texture => texture.Peak);
        Crowd crowd = new(StrongShare * strongest, !pyramid.IsPhotograph && IsGroundPlain(pyramid, textures[0]), pyramid.IsPhotograph && !mayBeFaint ? BlotchShare * strongest : 0);
        List<Seed>[] strips = workers.Map(
            [.. Enumerable.Range(0, textures.Length).Reverse().SelectMany(level => Enumerable.Range(0, (pyramid.Levels[level].Height + StripHeight - 1) / StripHeight).Select(strip => (level, strip * StripHeight)))],
            ((int Level, int Top) strip) => FindOn(pyramid, strip.Level, strip.Top, sign, textures, crowd));
        List<Seed> seeds = Workers.Join(strips);
        Sort(CollectionsMarshal.AsSpan(seeds), pyramid.Area, textures.Length);
        return seeds;
    }

    [MethodImpl(Lanes.Hot)]
    private static void Sort(Span<Seed> seeds, PixelRegion area, int levels)
    {
        using Arena.Scope scope = Arena.Current.Open();
        Span<ulong> keys = Arena.Current.RentSpan<ulong>(seeds.Length);
        for (int i = 0, bands = area.Height / LeastBandHeight + 1; i < keys.Length; i++)
        {
            // Positive numbers have the order of their bits.
            int band = (int)((seeds[i].Y - area.Y) / Math.Max(LeastBandHeight << seeds[i].Level, BandPixels / area.Width));
            keys[i] = (ulong)((levels - 1 - seeds[i].Level) * bands + band) << 31 | (uint)(int.MaxValue - BitConverter.SingleToInt32Bits(seeds[i].Strength));
        }

        RadixSort.ByKeys(keys, seeds);
    }

    /// <summary>The seeds of a strip of rows. Only the runs of cells that pass their bars somewhere are filtered again.</summary>
    [MethodImpl(Lanes.Hot)]
    private static List<Seed> FindOn(Pyramid pyramid, int level, int from, int sign, TextureMap[] textures, Crowd crowd)
    {
        using Arena.Scope scope = Arena.Current.Open();
        (Raster raster, TextureMap texture, float gain, List<Seed> seeds) = (pyramid.Levels[level], textures[level], Gain(pyramid, level), []);
        Span<(float Least, float Outstanding)> bars = Arena.Current.RentSpan<(float, float)>(raster.Width / TextureMap.Cell + 2);
        for (int top = from; top < Math.Min(from + StripHeight, raster.Height); top += TextureMap.Cell)
        {
            for (int left = 0, x = 0; left < raster.Width; x += TextureMap.Cell)
            {
                float peak = x < raster.Width ? texture.PeakAt(x, top) : 0, noise = pyramid.NoiseNear((x + 4) << level, (top + 4) << level);
                if (!(peak > AboveNoise * (noise * gain) && peak > crowd.Blotches && peak > (bars[x / TextureMap.Cell] = Bars(pyramid, level, textures, crowd, noise, x, top)).Least))
                {
                    if (left < x)
                    {
                        FindInRun(pyramid, level, new(left, top, Math.Min(x, raster.Width) - left, Math.Min(TextureMap.Cell, raster.Height - top)), sign, bars, seeds);
                    }

                    left = x + TextureMap.Cell;
                }
            }
        }

        return seeds;
    }

    [MethodImpl(Lanes.Hot)]
    private static void FindInRun(Pyramid pyramid, int level, PixelRegion run, int sign, ReadOnlySpan<(float Least, float Outstanding)> bars, List<Seed> seeds)
    {
        using Arena.Scope scope = Arena.Current.Open();
        Raster raster = pyramid.Levels[level];
        int stride = run.Width + 2 * Lanes.Width;
        float* filtered = Arena.Current.Rent<float>((run.Height + 2) * stride) + stride + 1 - run.X;
        for (int y = -1; y <= run.Height; y++)
        {
            Difference(raster, run.Y + y, run.X, run.Right, filtered + y * stride);
        }

        for (int y = run.Y; y < run.Bottom; y++)
        {
            float* here = filtered + (y - run.Y) * stride, above = here - stride, below = here + stride;
            for (int x = run.X; x < run.Right; x += Lanes.Width)
            {
                // Ties go to the first, so that a symmetric blob between pixels gives one seed.
                (Floats value, (float least, float outstanding)) = (Vector.Load(here + x), bars[x / TextureMap.Cell]);
                (Floats size, Floats flip) = (Vector.Abs(value), value & new Floats(-0f));
                Vector<int> isPeak = Vector.GreaterThan(size, Lanes.Max(Lanes.Max(Most(above + x, flip), Vector.Load(here + x - 1) ^ flip), new Floats(least)))
                    & Vector.GreaterThanOrEqual(size, Lanes.Max(Most(below + x, flip), Vector.Load(here + x + 1) ^ flip));
                for (uint lanes = Lanes.Bits(isPeak); lanes != 0; lanes &= lanes - 1)
                {
                    int at = x + BitOperations.TrailingZeroCount(lanes);
                    if (at < run.Right && here[at] * sign >= 0 && Locate(above + at, here + at, below + at) is (float dx, float dy))
                    {
                        (double frameX, double frameY) = raster.ToFrame(at + dx, y + dy);
                        float strength = Math.Abs(here[at]);
                        AddAtItsScale(pyramid, new((float)frameX, (float)frameY, level, here[at] > 0 ? 1 : -1, strength, raster.Row(y)[at], strength > outstanding), seeds);
                    }
                }
            }
        }
    }

    /// <summary>Whether a good part of the frame shows nothing but white noise.</summary>
    private static bool IsGroundPlain(Pyramid pyramid, in TextureMap texture)
    {
        (int plain, int all, float bar) = (0, 0, 0.8f * Gain(pyramid, 0));
        for (int y = 0; y < pyramid.Area.Height; y += 2 * TextureMap.Cell)
        {
            for (int x = 0; x < pyramid.Area.Width; x += 2 * TextureMap.Cell, all++)
            {
                plain += texture.QuietestAt(x, y) < bar * pyramid.NoiseNear(x, y) ? 1 : 0;
            }
        }

        return plain > PlainShare * all;
    }

    /// <summary>The strengths from which a seed in a cell counts at all, and stands out.</summary>
    [MethodImpl(Lanes.Hot)]
    private static (float Least, float Outstanding) Bars(Pyramid pyramid, int level, ReadOnlySpan<TextureMap> textures, Crowd crowd, float noise, int x, int y)
    {
        (float mean, float own) = (textures[level].MeanAt(x, y), OwnShare * textures[level].ShareAt(x, y));
        float outstanding = AboveTexture * mean / (1 + AboveTexture * own);
        if (level >= 2)
        {
            // A crowd of real things is smooth at a finer scale, where only white noise is stronger.
            Raster finer = pyramid.Levels[level - 2];
            float fine = textures[level - 2].MeanAt(Math.Min(4 * x + 16, finer.Width - 1), Math.Min(4 * y + 16, finer.Height - 1)) - 0.8f * noise * Gain(pyramid, level - 2);
            outstanding = Math.Min(outstanding, AboveTexture * (Math.Max(fine, 0) + 0.8f * noise * Gain(pyramid, level)));
        }
        else
        {
            outstanding = Math.Max(outstanding, Math.Min(crowd.Strong, WeakSpeck * AboveTexture * mean / (1 + WeakSpeck * AboveTexture * own)));
        }

        float filtered = noise * Gain(pyramid, level);
        float inCrowd = level == 0 ? 1.4f * crowd.Strong : Math.Min(level == 1 ? crowd.Strong : 0.4f * crowd.Strong, CrowdAboveNoise * noise);
        inCrowd = crowd.IsGroundPlain ? Math.Min(inCrowd, (level < 2 ? 3.5f : 1.4f) * AboveNoise * filtered) : inCrowd;
        return (Math.Max(Math.Max(AboveNoise * filtered, crowd.Blotches), Math.Min(outstanding, inCrowd)), outstanding);
    }

    /// <summary>How much of a pixel's white noise a level's filter lets through.</summary>
    private static float Gain(Pyramid pyramid, int level) => (float)pyramid.Levels[level].NoiseGain * (level == 0 ? 0.7f : 0.63f);

    /// <summary>Part of a row of the filtered level with a pixel more at each end. The level has zeros all round.</summary>
    [MethodImpl(Lanes.Inline)]
    private static void Difference(in Raster raster, int y, int left, int right, float* target)
    {
        (bool isInside, nint stride) = ((uint)y < (uint)raster.Height, raster.Stride);
        float* row = raster.Row(y);
        for (int x = left - 1; x <= right; x += Lanes.Width)
        {
            Vector.Store(isInside ? Raster.Difference(row + x, stride) : Floats.Zero, target + x);
        }

        (target[left - 1], target[right]) = (left > 0 ? target[left - 1] : 0, right < raster.Width ? target[right] : 0);
    }

    [MethodImpl(Lanes.Inline)]
    private static Floats Most(float* at, Floats flip) => Lanes.Max(Lanes.Max(Vector.Load(at - 1) ^ flip, Vector.Load(at) ^ flip), Vector.Load(at + 1) ^ flip);

    /// <summary>A peak's offset from its pixel, or null for a ridge.</summary>
    [MethodImpl(Lanes.Inline)]
    private static (float X, float Y)? Locate(float* above, float* here, float* below)
    {
        float xx = here[-1] - 2 * here[0] + here[1];
        float yy = above[0] - 2 * here[0] + below[0];
        float xy = (below[1] - below[-1] - above[1] + above[-1]) / 4;
        return (xx + yy) * (xx + yy) < (LargestElongation + 2) * (xx * yy - xy * xy) ? ((here[-1] - here[1]) / (2 * xx), (above[0] - below[0]) / (2 * yy)) : null;
    }

    /// <summary>Adds a seed unless a neighbouring level answers clearly more at the same place.</summary>
    [MethodImpl(Lanes.Hot)]
    private static void AddAtItsScale(Pyramid pyramid, Seed seed, List<Seed> seeds)
    {
        for (int level = seed.Level - 1; level <= seed.Level + 1; level += 2)
        {
            if (level >= 0 && level < pyramid.Levels.Count)
            {
                Raster raster = pyramid.Levels[level];
                (int x, int y) = raster.Nearest(seed.X, seed.Y);
                if (seed.Sign * Raster.Difference(raster.Row(y) + x, raster.Stride)[0] > (level > seed.Level ? 1.5 : 1.25) * seed.Strength)
                {
                    return;
                }
            }
        }

        seeds.Add(seed);
    }

    /// <summary>What the whole frame says about a seed that does not stand out.</summary>
    /// <param name="Strong">The strength of the frame's main things.</param>
    /// <param name="IsGroundPlain">Whether there is little texture to take it for, so that outdoing the noise is enough.</param>
    /// <param name="Blotches">The strength that a photograph's smoothed noise may reach.</param>
    private readonly record struct Crowd(float Strong, bool IsGroundPlain, float Blotches);
}
