using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>Looks along the normals of a rough outline for the steepest step, and fits an ellipse to those that agree.</summary>
internal static class EdgeProbe
{
    private const int FewestRays = 16;

    // The cosines and then the sines of 16, 32 and 48 directions.
    private static readonly Floats[][] Directions = [Turn(FewestRays), Turn(2 * FewestRays), Turn(3 * FewestRays)];

    /// <summary>The cosines and then the sines of the smallest set of rays.</summary>
    public static ReadOnlySpan<Floats> FewestDirections => Directions[0];

    /// <param name="sign">+1 where the inside is brighter.</param>
    /// <param name="leastEvenness">Gives up early where a quarter of the rays fall by less than this share of the median.</param>
    [MethodImpl(Lanes.Hot)]
    [SkipLocalsInit]
    public static EdgeReading? Read(Pyramid pyramid, Outline rough, int sign, double spacing, float leastEvenness = 0)
    {
        Raster raster = pyramid.For(spacing);
        Floats[] directions = Directions[Math.Clamp((int)(0.06 * rough.SemiMajorAxis / spacing), 0, Directions.Length - 1)];
        int vectors = directions.Length / 2;
        Span<RayBundle> rays = stackalloc RayBundle[vectors];
        Span<Floats> work = stackalloc Floats[5 * vectors];
        Span<Floats> xs = work[..vectors], ys = work.Slice(vectors, vectors), trust = work.Slice(2 * vectors, vectors), scratch = work.Slice(3 * vectors, vectors);
        int seen = 0;
        for (int i = 0; i < vectors; i++)
        {
            rays[i].Cast(raster, rough, directions[i], directions[vectors + i], sign, (float)spacing);
            if (pyramid.HasGaps)
            {
                rays[i].Seen &= pyramid.IsClearOfGaps(rays[i].X, rays[i].Y, spacing);
            }

            (xs[i], ys[i], scratch[i]) = (rays[i].X, rays[i].Y, Vector.ConditionalSelect(rays[i].Seen, rays[i].Inside - rays[i].Outside, Quantiles.Absent));
            seen -= Vector.Sum(rays[i].Seen);
        }

        float drop = seen < 5 ? 0 : Quantiles.Of(scratch, seen, 0.55);
        if (!(drop > 0) || (leastEvenness > 0 && Quantiles.Of(scratch, seen, 0.25) < leastEvenness * drop))
        {
            return null;
        }

        for (int i = 0; i < vectors; i++)
        {
            // The dip between two things that touch is shallow, yet marks the outline.
            trust[i] = Lanes.Where(rays[i].Seen, Lanes.Clamp((rays[i].Inside - rays[i].Outside) * (2.5f / drop) - new Floats(0.3f), 0, 1));
        }

        return FitRobustly(xs, ys, trust, work[(4 * vectors)..], scratch, seen, rough, spacing) is Outline outline
            ? Summarize(rays, trust, scratch, outline, seen, sign, spacing, raster, pyramid)
            : null;
    }

    private static Floats[] Turn(int count)
    {
        Floats[] directions = new Floats[2 * count / Lanes.Width];
        Span<float> values = MemoryMarshal.Cast<Floats, float>(directions.AsSpan());
        for (int i = 0; i < count; i++)
        {
            (values[count + i], values[i]) = MathF.SinCos(2 * MathF.PI * i / count);
        }

        return directions;
    }

    [MethodImpl(Lanes.Hot)]
    private static Outline? FitRobustly(
        ReadOnlySpan<Floats> xs, ReadOnlySpan<Floats> ys, ReadOnlySpan<Floats> trust, Span<Floats> weights, Span<Floats> distances, int seen, Outline rough, double spacing)
    {
        Outline? outline = PointFit.Through(xs, ys, trust, rough, 0.01);
        for (int pass = 0; pass < 3; pass++)
        {
            Outline current = outline ?? rough;
            RadiusField field = new(current, default);
            Vector<int> isFar = default;
            for (int i = 0; i < xs.Length; i++)
            {
                (Floats distance, Vector<int> trusted) = (Vector.Abs(field.Distance(xs[i], ys[i])), Vector.GreaterThan(trust[i], Floats.Zero));
                distances[i] = Vector.ConditionalSelect(trusted, distance, Quantiles.Absent);
                isFar |= trusted & Vector.GreaterThan(distance, Lanes.All(0.45 * spacing));
            }

            if (outline is not null && isFar == default)
            {
                break;
            }

            float limit = (float)(2.5 * Math.Min(Quantiles.Of(distances, seen, 0.45), 4 * spacing) + 0.3 * spacing);
            for (int i = 0; i < xs.Length; i++)
            {
                Floats ratio = Lanes.Min(distances[i], new Floats(limit)) * (1 / limit);
                Floats share = Floats.One - ratio * ratio;
                weights[i] = trust[i] * share * share;
            }

            outline = PointFit.Through(xs, ys, weights, current, 0.01) ?? outline;
            if (outline?.DistanceTo(current) < 0.15 * spacing)
            {
                break;
            }
        }

        return outline;
    }

    [MethodImpl(Lanes.Hot)]
    private static EdgeReading? Summarize(
        ReadOnlySpan<RayBundle> rays, ReadOnlySpan<Floats> trust, Span<Floats> outsides, Outline outline, int seen, int sign, double spacing, in Raster raster, Pyramid pyramid)
    {
        RadiusField field = new(outline, default);
        Floats tolerance = Lanes.All(Math.Min(0.04 * outline.Radius, 1 + 0.02 * outline.Radius) + 0.25 * spacing + 0.1), insides = default, drops = default, slopes = default;
        int agreeing = 0, open = 0;
        for (int i = 0; i < rays.Length; i++)
        {
            ref readonly RayBundle ray = ref rays[i];
            Vector<int> agrees = Vector.GreaterThan(trust[i], Floats.Zero) & Vector.LessThan(Vector.Abs(field.Distance(ray.X, ray.Y)), tolerance);
            (insides, drops, slopes) = (insides + Lanes.Where(agrees, ray.Inside), drops + Lanes.Where(agrees, ray.Inside - ray.Outside), slopes + Lanes.Where(agrees, ray.Slope));
            outsides[i] = Vector.ConditionalSelect(agrees, ray.Outside, Quantiles.Absent);
            agreeing -= Vector.Sum(agrees);
        }

        if (agreeing < 4)
        {
            return null;
        }

        // Neighbours can only lift the outside, so its lower part is nearer the truth.
        (float inside, float outside) = (Vector.Sum(insides) / agreeing, Quantiles.Of(outsides, agreeing, 0.45));
        double scatter = (outside - Quantiles.Of(outsides, agreeing, 0.06)) / 1.3;
        if (agreeing >= 14 && scatter > 0.08 * (inside - outside))
        {
            // A neighbour of the other polarity lowers it along a few rays.
            scatter = Math.Min(scatter, 2.2 * (Quantiles.Of(outsides, agreeing, 0.6) - Quantiles.Of(outsides, agreeing, 0.27)));
        }

        // Across a large thing the light may change by more than its contrast, so each ray is held to its own inside too.
        float drop = Vector.Sum(drops) / agreeing;
        Floats spread = default;
        foreach (ref readonly RayBundle ray in rays)
        {
            Floats halfway = Lanes.Max(ray.Inside - new Floats(0.45f * drop), new Floats(0.55f * inside + 0.45f * outside));
            open -= Vector.Sum(ray.Seen & Vector.GreaterThan(ray.Lowest, halfway));
            spread += Lanes.Where(ray.Seen, Vector.Abs(ray.Inside - ray.Outside - new Floats(drop)));
        }

        scatter = outline.SemiMinorAxis > 4 * spacing ? Math.Min(scatter, 1.25 * Vector.Sum(spread) / seen) : scatter;

        double width = spacing * Vector.Sum(drops) / (Vector.Sum(slopes) * 2.5066);
        return new(outline, sign * inside, sign * outside, width, raster.Variance + raster.Bin * raster.Bin / 6.0 + spacing * spacing / 3)
        {
            Scatter = scatter,
            Support = (double)agreeing / seen,
            Open = (double)open / seen,
            Visible = (double)seen / (rays.Length * Lanes.Width),
            Noise = raster.NoiseGain * pyramid.NoiseAt(outline.X, outline.Y),
        };
    }
}
