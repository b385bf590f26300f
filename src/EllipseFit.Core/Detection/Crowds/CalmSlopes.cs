using System.Runtime.CompilerServices;
using EllipseFit.Detection.Search;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Crowds;

/// <summary>How steep the calmest quarter of a frame is at each level: its noise, grain or texture, whichever is strongest there.</summary>
internal sealed unsafe class CalmSlopes(Pyramid pyramid)
{
    private const int Places = 512;

    private readonly (float Calm, float White)[] slopes = Survey(pyramid);

    /// <summary>Points that cover a frame evenly and fall in step with no lattice, as shares of its sides.</summary>
    public static (double X, double Y) Place(int index) => (Fraction(0.5 + 0.7548776662466927 * index), Fraction(0.5 + 0.5698402909980532 * index));

    /// <summary>Per pixel of the frame.</summary>
    [MethodImpl(Lanes.Inline)]
    public static float SlopeAt(in Raster level, int x, int y)
    {
        float* at = level.Row(y) + x;
        (float dx, float dy) = (at[1] - at[-1], at[level.Stride] - at[-level.Stride]);
        return MathF.Sqrt(dx * dx + dy * dy) / (2 * level.Bin);
    }

    public float Of(in Raster level) => slopes[int.Log2(level.Bin)].Calm;

    /// <summary>What an edge must outdo. White noise, unlike texture, has no steep parts, so it counts half.</summary>
    public float TextureOf(in Raster level) => slopes[int.Log2(level.Bin)] is var (calm, white) ? calm * Math.Clamp(calm / (4 * white), 0.5f, 1) : 0;

    private static double Fraction(double value) => value - Math.Floor(value);

    private static (float Calm, float White)[] Survey(Pyramid pyramid)
    {
        float noise = 0;
        for (int i = 0; i < Places; i++)
        {
            (double x, double y) = Place(i);
            noise += pyramid.NoiseNear((int)(x * pyramid.Area.Width), (int)(y * pyramid.Area.Height)) / Places;
        }

        return [.. pyramid.Levels.Select(level => Survey(level, noise))];
    }

    [MethodImpl(Lanes.Hot)]
    private static (float Calm, float White) Survey(Raster level, float noise)
    {
        Span<float> found = stackalloc float[Places];
        for (int i = 0; i < Places; i++)
        {
            (double x, double y) = Place(i);
            found[i] = SlopeAt(level, (int)(x * level.Width), (int)(y * level.Height));
        }

        // A clipped or flat part has no slope at all, and says nothing of the rest. White noise has its quartile about here.
        (float calm, float white) = (Quantiles.Select(found, Places / 4), 0.5f * noise * (float)level.NoiseGain / level.Bin);
        return (Math.Max(calm, white), white);
    }
}
