using System.Runtime.CompilerServices;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>Heights over a flooded region on which each thing in it may stand as one hill. It lives in the thread's arena.</summary>
internal readonly unsafe ref struct WatershedHeights
{
    /// <summary>Waists part flat things, dips in brightness part rounded ones, and curvature parts those pressed together.</summary>
    public const int Kinds = 3;

    private readonly Span<float> depths;
    private readonly Span<float> brightness;
    private readonly float deepest;
    private readonly float leastDip;
    private readonly float level;
    private readonly float contrast;

    /// <param name="contrast">Inside less outside, with its sign.</param>
    /// <param name="noise">Of the flood's raster.</param>
    [MethodImpl(Lanes.Hot)]
    public WatershedHeights(in Flood flood, double level, double contrast, double noise)
    {
        (this.level, this.contrast, leastDip) = ((float)level, (float)contrast, (float)(0.015 + 1.5 * noise / Math.Abs(contrast)));
        depths = Arena.Current.RentSpan<float>(flood.Pixels.Length);
        brightness = Arena.Current.RentSpan<float>(flood.Pixels.Length);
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
            brightness[i] = (flood.Raster.Row(flood.Pixels[i].Y)[flood.Pixels[i].X] - this.level) / this.contrast;
            deepest = Math.Max(deepest, depths[i]);
        }
    }

    /// <summary>Whether a pass is narrower or dimmer than both peaks. A corner or a horn is a hill too, but has no neck.</summary>
    [MethodImpl(Lanes.Inline)]
    public bool IsNeck(int pass, int peak, int otherPeak) =>
        depths[pass] < 0.96f * Math.Min(depths[peak], depths[otherPeak]) - 0.2f || brightness[pass] < Math.Min(brightness[peak], brightness[otherPeak]) - leastDip;

    [MethodImpl(Lanes.Hot)]
    public Span<float> Heights(int kind, Pyramid pyramid, in Flood flood)
    {
        Span<float> heights = Arena.Current.RentSpan<float>(depths.Length);
        Raster wide = pyramid.For(2 * flood.Raster.Bin);
        for (int i = 0; i < heights.Length; i++)
        {
            if (kind < 2)
            {
                heights[i] = depths[i] + deepest * (0.5f + (kind == 0 ? 0 : 3) * (Math.Min(brightness[i], 1) - 0.5f));
            }
            else
            {
                (double x, double y) = flood.Raster.ToFrame(flood.Pixels[i].X, flood.Pixels[i].Y);
                float around = (wide.Sample(x, y) - level) / contrast;
                heights[i] = 0.4f * Math.Min(depths[i], 0.5f * deepest) + deepest * 4 * (brightness[i] - around);
            }
        }

        return heights;
    }
}
