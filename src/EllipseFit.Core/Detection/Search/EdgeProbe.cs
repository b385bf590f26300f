using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Optics.Vectorized;

namespace EllipseFit.Detection.Search;

/// <summary>What a probe saw of an edge. Levels are on the pyramid's scale.</summary>
/// <param name="Width">The edge's standard deviation, with the probe's own smoothing.</param>
/// <param name="Smoothing">The variance of that smoothing.</param>
/// <param name="Scatter">Of the level just outside, from ray to ray.</param>
/// <param name="Support">The share of rays inside the frame whose edge lies on the outline.</param>
/// <param name="Open">The share of those rays that meet no edge at all.</param>
/// <param name="Visible">The share of all rays that lie inside the frame.</param>
/// <param name="Noise">The white noise of one sample.</param>
internal sealed record EdgeReading(
    Outline Outline, double Inside, double Outside, double Width, double Smoothing, double Scatter, double Support, double Open, double Visible, double Noise)
{
    public double Contrast => Math.Abs(Inside - Outside);
}

/// <summary>Looks along the normals of a rough outline for the steepest step, and fits an ellipse to those that agree.</summary>
internal static class EdgeProbe
{
    /// <summary>Samples on each ray, so that the range either side is 7.5 spacings.</summary>
    public const int Samples = 16;

    private const int MostRays = 48;

    /// <param name="sign">+1 where the inside is brighter.</param>
    [MethodImpl(Lanes.Hot)]
    public static EdgeReading? Read(Pyramid pyramid, Outline rough, int sign, double spacing)
    {
        Raster raster = pyramid.For(spacing);
        int count = Math.Clamp(4 * (int)(0.4 * rough.SemiMajorAxis / spacing), 16, MostRays);
        Span<Ray> rays = stackalloc Ray[count];
        int seen = Cast(raster, rough, sign, spacing, rays);
        if (seen < 5)
        {
            return null;
        }

        rays = rays[..seen];
        Span<float> scratch = stackalloc float[seen];
        Span<EdgePoint> points = stackalloc EdgePoint[seen];
        for (int i = 0; i < seen; i++)
        {
            scratch[i] = rays[i].Drop;
        }

        float drop = Quantiles.Of(scratch, 0.55);
        int open = 0;
        for (int i = 0; i < seen; i++)
        {
            // The dip between two things that touch is shallow, yet marks the outline.
            open += rays[i].Drop > 0.35f * drop ? 0 : 1;
            rays[i].Trust = Math.Clamp(2.5f * rays[i].Drop / drop - 0.3f, 0, 1);
            points[i] = new(rays[i].X, rays[i].Y, rays[i].Trust);
        }

        if (!(drop > 0) || FitRobustly(rays, points, scratch, rough, spacing) is not Outline outline)
        {
            return null;
        }

        double tolerance = 0.04 * outline.Radius + 0.3 * spacing + 0.1;
        int agreeing = 0;
        foreach (Ray ray in rays)
        {
            if (ray.Trust > 0 && Math.Abs(PointFit.Distance(outline, ray.X, ray.Y)) < tolerance)
            {
                rays[agreeing++] = ray;
            }
        }

        return agreeing < 4 ? null : Summarize(rays[..agreeing], scratch[..agreeing], sign, spacing) with
        {
            Outline = outline,
            Smoothing = raster.Variance + raster.Bin * raster.Bin / 6.0 + spacing * spacing / 3,
            Support = (double)agreeing / seen,
            Open = (double)open / seen,
            Visible = (double)seen / count,
            Noise = raster.NoiseGain * pyramid.NoiseAt(outline.X, outline.Y),
        };
    }

    [MethodImpl(Lanes.Hot)]
    private static int Cast(in Raster raster, Outline rough, int sign, double spacing, Span<Ray> rays)
    {
        Span<float> values = stackalloc float[Samples];
        (double turnSin, double turnCos) = Math.SinCos(2 * Math.PI / rays.Length);
        (double cos, double sin, int seen) = (1, 0, 0);
        for (int i = 0; i < rays.Length; i++, (cos, sin) = (cos * turnCos - sin * turnSin, sin * turnCos + cos * turnSin))
        {
            (double x, double y) = rough.PointAt(cos, sin);
            (double nx, double ny) = (rough.Syy * cos - rough.Sxy * sin, rough.Sxx * sin - rough.Sxy * cos);
            double length = Math.Sqrt(nx * nx + ny * ny);
            (nx, ny) = (nx * spacing / length, ny * spacing / length);

            // Inwards a ray stops at the middle, and spends the rest of its samples outside.
            double inwards = Math.Min((Samples - 1) / 2.0, rough.Determinant / length / spacing + 0.5);
            (x, y) = (x - inwards * nx, y - inwards * ny);
            raster.Sample(x, y, nx, ny, values);
            Ray ray = Steepest(values, sign, inwards, out double position);
            (ray.X, ray.Y) = (x + position * nx, y + position * ny);
            double probe = ray.Drop > 0 ? Math.Max(position, inwards) + 0.7 : inwards + 0.7;
            if (raster.Area.Contains(x + probe * nx, y + probe * ny))
            {
                rays[seen++] = ray;
            }
        }

        return seen;
    }

    /// <summary>The steepest fall of sign·value, nearer ones preferred, with the levels where it starts and ends.</summary>
    [MethodImpl(Lanes.Inline)]
    private static Ray Steepest(Span<float> values, int sign, double expected, out double position)
    {
        (int best, float bestScore) = (0, 0);
        for (int k = 1; k < Samples - 1; k++)
        {
            float away = (k - (float)expected) * 0.16f;
            float score = sign * (values[k - 1] - values[k + 1]) / (1 + away * away);
            (best, bestScore) = score > bestScore ? (k, score) : (best, bestScore);
        }

        position = expected;
        if (best == 0)
        {
            return default;
        }

        float Slope(Span<float> at, int k) => sign * (at[Math.Max(k - 1, 0)] - at[Math.Min(k + 1, Samples - 1)]);
        while (best < Samples - 2 && Slope(values, best + 1) > Slope(values, best))
        {
            best++;
        }

        while (best > 1 && Slope(values, best - 1) > Slope(values, best))
        {
            best--;
        }

        (float before, float peak, float after) = (Slope(values, best - 1), Slope(values, best), Slope(values, best + 1));
        position = best + Math.Clamp((after - before) / (2 * (2 * peak - before - after) + 1e-20f), -0.5f, 0.5f);
        (int from, int to) = (best - 1, best + 1);
        while (from > 0 && sign * (values[from - 1] - values[from]) > 0.03f * peak)
        {
            from--;
        }

        while (to < Samples - 1 && sign * (values[to] - values[to + 1]) > 0.03f * peak)
        {
            to++;
        }

        return new Ray { Inside = sign * values[from], Drop = sign * (values[from] - values[to]), Slope = peak / 2 };
    }

    [MethodImpl(Lanes.Hot)]
    private static Outline? FitRobustly(ReadOnlySpan<Ray> rays, Span<EdgePoint> points, Span<float> scratch, Outline rough, double spacing)
    {
        Outline? outline = PointFit.Through(points, rough, 0.01);
        for (int pass = 0; pass < 4; pass++)
        {
            Outline current = outline ?? rough;
            float worst = 0;
            for (int i = 0; i < points.Length; i++)
            {
                scratch[i] = rays[i].Trust > 0 ? (float)Math.Abs(PointFit.Distance(current, points[i].X, points[i].Y)) : float.MaxValue;
                points[i].Weight = scratch[i];
                worst = rays[i].Trust > 0 ? Math.Max(worst, scratch[i]) : worst;
            }

            if (pass == 0 && outline is not null && worst < 0.35 * spacing)
            {
                break;
            }

            double limit = 2.5 * Math.Min(Quantiles.Of(scratch, 0.45), 4 * spacing) + 0.3 * spacing;
            for (int i = 0; i < points.Length; i++)
            {
                double share = Math.Max(0, 1 - points[i].Weight * points[i].Weight / (limit * limit));
                points[i].Weight = rays[i].Trust * share * share;
            }

            outline = PointFit.Through(points, current, 0.01) ?? outline;
            if (outline?.DistanceTo(current) < 0.1 * spacing)
            {
                break;
            }
        }

        return outline;
    }

    [MethodImpl(Lanes.Hot)]
    private static EdgeReading Summarize(ReadOnlySpan<Ray> rays, Span<float> scratch, int sign, double spacing)
    {
        (double inside, double drop, double slope) = (0, 0, 0);
        for (int i = 0; i < rays.Length; i++)
        {
            (inside, drop, slope, scratch[i]) = (inside + rays[i].Inside, drop + rays[i].Drop, slope + rays[i].Slope, rays[i].Inside - rays[i].Drop);
        }

        // Neighbours can only lift the outside, so its lower part is nearer the truth.
        float outside = Quantiles.Of(scratch, 0.35);
        double scatter = (scratch[(int)(0.72 * (rays.Length - 1) + 0.5)] - scratch[(int)(0.12 * (rays.Length - 1) + 0.5)]) / 1.76;
        return new(default, sign * inside / rays.Length, sign * outside, spacing * drop / (slope * 2.5066), 0, scatter, 0, 0, 0, 0);
    }

    /// <summary>One ray's edge. Levels are multiplied by the sign, and the slope is per sample.</summary>
    private struct Ray
    {
        public double X, Y;
        public float Inside, Drop, Slope, Trust;
    }
}
