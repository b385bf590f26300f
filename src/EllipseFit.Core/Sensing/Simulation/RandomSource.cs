using MathNet.Numerics.Random;

namespace EllipseFit.Sensing;

internal static class RandomSource
{
    /// <summary>
    /// The generator for one item of a seeded series. It depends on nothing but the two numbers, so that items can be
    /// made in any order and on any thread.
    /// </summary>
    public static Random For(int seed, long index)
    {
        // SplitMix64's finaliser keeps neighbouring seeds and indices unrelated.
        ulong mixed = unchecked((ulong)seed * 0x9E3779B97F4A7C15 + (ulong)index * 0xD1B54A32D192ED03);
        mixed = unchecked((mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9);
        mixed = unchecked((mixed ^ (mixed >> 27)) * 0x94D049BB133111EB);
        return new Xoshiro256StarStar(unchecked((int)(mixed ^ (mixed >> 31))), threadSafe: false);
    }
}
