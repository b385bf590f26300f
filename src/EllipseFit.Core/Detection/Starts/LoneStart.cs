using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection;

/// <summary>The start for the commonest frame, one whole ellipse on a plain ground, from moments alone and with no search.</summary>
internal static unsafe class LoneStart
{
    // A larger frame is sampled down to about this many pixels a side.
    private const int LargestSide = 160;

    /// <summary>Null where the frame holds anything else.</summary>
    [MethodImpl(Lanes.Warm)]
    public static ObjectParameters? Of(Observation observation)
    {
        using Arena.Scope scope = Arena.Current.Open();
        (FitSetup setup, PixelRegion area) = (observation.Setup, observation.Area);
        int bin = (int)Math.Ceiling(Math.Sqrt(area.Count) / LargestSide);
        if (Math.Min(area.Width, area.Height) < 3 * bin)
        {
            return null;
        }

        WorkingScale scale = SearchScale.OfLinear(setup).Working;
        Raster raster = RasterLoader.Load(Arena.Current, observation, area, scale, bin, out _).Smooth(Arena.Current);
        (float low, float high) = Range(raster);
        float ground = setup.Background is double known ? Math.Clamp((float)scale.From(known), 0, 1) : BorderMedian(raster);
        int sign = setup.Sign != 0 ? setup.Sign : high - ground > ground - low ? 1 : -1;
        float height = (sign > 0 ? high : low) - ground;
        if (!(sign * height > 0))
        {
            return null;
        }

        Moments half = AboveHalf(raster, ground, height, out double ring, out double top);
        Outline outline = half.ToOutline(0);
        PixelRegion whole = new(0, 0, raster.Width, raster.Height);
        if (!outline.IsValid || half.Mass < 0.93 * outline.Area || half.Mass < (bin > 1 ? 30 : 2) || !whole.Contains(outline.Bounds(0.5)))
        {
            return null;
        }

        // A normal edge's quartile lies 0.67 widths from its median; the outer ring is longer, and a smoothed edge has a straighter flank.
        // The upper flank would not do, since a thin object never reaches its plateau and noise dips into it.
        double width = ring / (0.8 * Math.PI * (outline.Sxx + outline.Syy));
        Outline window = outline.Grow(2.7 * width + 0.5);
        Moments light = Inside(raster, window, ground, setup.Background is null, out double shift, out double rivalry);
        if (!(rivalry < 0.3))
        {
            return null;
        }

        double background = scale.ToLinear(ground + shift);
        double smoothing = raster.Variance + 1.0 / 12;
        if (bin == 1 && 8 * setup.Step < Math.Abs(height * scale.Unit) && outline.SemiMinorAxis < 6.5 * width && whole.Contains(window.Bounds(-1.1 * width)) && light.Mass * sign > 0
            && FromLight(light, light.Mass * scale.Unit, width, setup.Foreground - background, setup.Blur * setup.Blur + smoothing, out double variance) is { IsValid: true } sharp)
        {
            double blur = Math.Sqrt(Math.Max(variance - smoothing, 0.06));
            return new(sharp.Translate(area.X, area.Y), blur, new(setup.Foreground ?? background + light.Mass * scale.Unit / sharp.Area), new(background));
        }

        (double x, double y) = raster.ToFrame(outline.X, outline.Y);
        double seen = Math.Max(width * bin, 0.7);
        EdgeReading edge = new(outline.Resize(bin) with { X = x, Y = y }, ground + top * height, ground + shift, seen, raster.Variance);
        ObjectParameters guess = new Blob(edge, sign, SearchScale.OfLinear(setup)).ToParameters(setup);

        // Sampling down hides how sharp the edge is.
        return bin > 1 && width < 1.1 ? guess with { Blur = Math.Max(1, 0.15 * bin) } : guess;
    }

    /// <summary>The light's second moments are S²/4 plus the blur's variance, and its sum is the contrast times the area.</summary>
    private static Outline FromLight(Moments light, double sum, double width, double? contrast, double? knownVariance, out double variance)
    {
        (double mean, double difference) = ((light.Xx + light.Yy) / 2, double.Hypot((light.Xx - light.Yy) / 2, light.Xy));
        double product = sum / (4 * Math.PI * contrast) ?? 0;
        variance = knownVariance ?? (product > 0 ? mean - double.Hypot(difference, product) : width * width);
        variance = Math.Min(Math.Max(variance, 0.25 * width * width), (contrast is null ? 0.8 : 0.97) * (mean - difference));
        return light.ToOutline(variance);
    }

    [MethodImpl(Lanes.Hot)]
    private static (float Low, float High) Range(in Raster raster)
    {
        (Floats low, Floats high) = (new(float.MaxValue), new(float.MinValue));
        for (int y = 0; y < raster.Height; y++)
        {
            for (int x = 0; x < raster.Width; x += Lanes.Width)
            {
                Floats value = Vector.Load(raster.Row(y) + x);
                (low, high) = (Lanes.Min(value, low), Lanes.Max(value, high));
            }
        }

        return Lanes.Range(low, high);
    }

    private static float BorderMedian(in Raster raster)
    {
        Span<float> values = stackalloc float[16];
        for (int i = 0; i < 4; i++)
        {
            // Symmetric places, so that flipping the frame changes nothing.
            (int x, int y) = (i < 2 ? i * raster.Width / 5 : raster.Width - 1 - (3 - i) * raster.Width / 5, i < 2 ? i * raster.Height / 5 : raster.Height - 1 - (3 - i) * raster.Height / 5);
            (values[i], values[4 + i], values[8 + i], values[12 + i]) = (raster.Row(0)[x], raster.Row(raster.Height - 1)[x], raster.Row(y)[0], raster.Row(y)[raster.Width - 1]);
        }

        return Quantiles.Of(MemoryMarshal.Cast<float, Floats>(values), values.Length, 0.5);
    }

    /// <param name="ring">The area between a quarter and a half of the height.</param>
    /// <param name="top">The mean share of the height above three quarters of it.</param>
    [MethodImpl(Lanes.Hot)]
    private static Moments AboveHalf(in Raster raster, float ground, float height, out double ring, out double top)
    {
        MomentSums sums = default;
        Floats between = default, topCount = default, topSum = default;
        for (int y = 0; y < raster.Height; y++)
        {
            for (int x = 0; x < raster.Width; x += Lanes.Width)
            {
                Floats column = Lanes.Index + new Floats(x);
                Floats share = Lanes.Where(Vector.LessThan(column, new Floats(raster.Width)), (Vector.Load(raster.Row(y) + x) - new Floats(ground)) * (1 / height));
                Floats upper = Step(share, 0.75f);
                Floats half = Step(share, 0.5f);
                between += Step(share, 0.25f) - half;
                (topCount, topSum) = (topCount + upper * upper, Lanes.MulAdd(upper * upper, share, topSum));
                sums.Add(half, column - new Floats(raster.Width / 2), new Floats(y - raster.Height / 2));
            }
        }

        (ring, top) = (Vector.Sum(between), Math.Min(1, 1.04 * Vector.Sum(topSum) / Vector.Sum(topCount)));
        return sums.ToMoments(raster.Width / 2, raster.Height / 2);
    }

    /// <summary>A soft threshold, which places an edge between pixels.</summary>
    [MethodImpl(Lanes.Inline)]
    private static Floats Step(Floats share, float level) => Lanes.Clamp(Lanes.MulAdd(share, new Floats(5), new Floats(0.5f - 5 * level)), 0, 1);

    /// <summary>The moments of the light in a window.</summary>
    /// <param name="shift">How far the mean outside the window lies from the ground.</param>
    /// <param name="rivalry">The energy outside the window as a share of that inside.</param>
    [MethodImpl(Lanes.Hot)]
    private static Moments Inside(in Raster raster, Outline window, float ground, bool isGroundFree, out double shift, out double rivalry)
    {
        RadiusField field = new(window, default);
        (MomentSums light, MomentSums flat) = (default, default);
        Floats count = default, sum = default, outer = default, inner = default;
        for (int y = 0; y < raster.Height; y++)
        {
            for (int x = 0; x < raster.Width; x += Lanes.Width)
            {
                Floats column = Lanes.Index + new Floats(x);
                Floats valid = Lanes.Where(Vector.LessThan(column, new Floats(raster.Width)), Floats.One);
                Floats inside = Lanes.Where(Vector.LessThan(field.Squared(column, new Floats(y)), Floats.One), valid);
                Floats value = Vector.Load(raster.Row(y) + x) - new Floats(ground);
                (Floats rest, Floats own) = (value * (valid - inside), value * inside);
                (count, sum) = (count + valid - inside, sum + rest);
                (outer, inner) = (Lanes.MulAdd(rest, rest, outer), Lanes.MulAdd(own, own, inner));
                if (inside != Floats.Zero)
                {
                    (Floats dx, Floats dy) = (column - Lanes.All(window.X), Lanes.All(y - window.Y));
                    light.Add(own, dx, dy);
                    flat.Add(inside, dx, dy);
                }
            }
        }

        shift = isGroundFree && Vector.Sum(count) > 8 ? Vector.Sum(sum) / Vector.Sum(count) : 0;
        rivalry = (Vector.Sum(outer) - shift * Vector.Sum(sum)) / Vector.Sum(inner);
        light.Subtract(flat, (float)shift);
        return light.ToMoments(window.X, window.Y);
    }
}
