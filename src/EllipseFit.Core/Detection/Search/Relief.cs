using System.Runtime.CompilerServices;
using EllipseFit.Optics.Vectorized;

namespace EllipseFit.Detection.Search;

/// <summary>Heights over a flooded region on which each thing in it may stand as one hill. They live in the thread's arena.</summary>
internal static unsafe class Relief
{
    /// <summary>Waists part flat things, dips in brightness part rounded ones, and curvature parts those pressed together.</summary>
    public const int Kinds = 3;

    /// <summary>Each pixel's distance from the rim, in the raster's pixels.</summary>
    [MethodImpl(Lanes.Hot)]
    public static Span<float> Depths(in Flood flood)
    {
        Span<float> depths = Arena.Current.RentSpan<float>(flood.Pixels.Length);
        ReadOnlySpan<Floats> rimX = flood.RimX, rimY = flood.RimY;
        for (int i = 0; i < depths.Length; i++)
        {
            (double x, double y) = flood.Raster.ToFrame(flood.Pixels[i].X, flood.Pixels[i].Y);
            (Floats atX, Floats atY, Floats nearest) = (Lanes.All(x), Lanes.All(y), new(float.MaxValue));
            for (int k = 0; k < rimX.Length; k++)
            {
                (Floats dx, Floats dy) = (rimX[k] - atX, rimY[k] - atY);
                nearest = Lanes.Min(Lanes.MulAdd(dx, dx, dy * dy), nearest);
            }

            depths[i] = MathF.Sqrt(Lanes.Least(nearest)) / flood.Raster.Bin;
        }

        return depths;
    }

    /// <param name="contrast">Inside less outside, with its sign.</param>
    [MethodImpl(Lanes.Hot)]
    public static Span<float> Of(int kind, Pyramid pyramid, in Flood flood, ReadOnlySpan<float> depths, double level, double contrast)
    {
        float deepest = 0;
        foreach (float depth in depths)
        {
            deepest = Math.Max(deepest, depth);
        }

        Span<float> heights = Arena.Current.RentSpan<float>(depths.Length);
        Raster raster = flood.Raster, wide = pyramid.For(2 * raster.Bin);
        for (int i = 0; i < heights.Length; i++)
        {
            float value = raster.Row(flood.Pixels[i].Y)[flood.Pixels[i].X];
            float brightness = Math.Min((float)((value - level) / contrast), 1) - 0.5f;
            (double x, double y) = raster.ToFrame(flood.Pixels[i].X, flood.Pixels[i].Y);
            heights[i] = kind switch
            {
                0 => depths[i] + deepest * (0.5f + 0.7f * brightness),
                1 => depths[i] + deepest * (0.5f + 4 * brightness),
                _ => 0.4f * Math.Min(depths[i], 0.5f * deepest) + deepest * 4 * (float)((value - wide.Sample(Lanes.All(x), Lanes.All(y))[0]) / contrast),
            };
        }

        return heights;
    }
}
