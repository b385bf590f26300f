using System.Runtime.CompilerServices;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Optics;

namespace EllipseFit.Metrology;

/// <summary>
/// Finds an object's real edge on each normal of its fitted outline, where the light is halfway between its two sides. That place is the
/// same under any symmetric optics, and owes nothing to which pixels the fit left out.
/// </summary>
internal sealed class EdgeGauge
{
    private const int LeastRays = 24, MostRays = 1 << 15;

    // A burr is followed for this share of the radius, and no further than so many pixels, which is what a result keeps of its frame.
    private const double ReachShare = 0.3, LongestReach = 40;

    // What reading between pixels adds to the blur's variance.
    private const double InterpolationVariance = 1.0 / 6;

    // In pixels: how far the pixel grid moves the halfway place of a perfectly sharp edge, and that of a hard mask.
    private const double GridDoubt = 0.04, MaskDoubt = 0.25;

    // Beside a more uneven edge, patches of texture pass for burrs and chips.
    private const double LargestUnevenness = 0.06;

    private readonly Estimate estimate;
    private readonly EdgePixels pixels;
    private readonly OutlineNormal[] rays;
    private readonly double[] offsets;
    private readonly double width, step, reach, halfWall;

    private EdgeGauge(Estimate estimate, FitOrigin origin)
    {
        (this.estimate, pixels) = (estimate, new(estimate, origin, RegionOf(estimate)));
        (width, step, reach) = ScalesOf(estimate);
        halfWall = IsWall(estimate) ? Math.Max((estimate.Wall?.Value ?? 0) / 2, width) : 0;
        rays = OutlineNormal.Around(estimate.Outline, LeastRays, MostRays);
        offsets = new double[rays.Length];
        for (int i = 0; estimate.Span is ArcSpan span && i < rays.Length; i++)
        {
            offsets[i] = span.Contains(rays[i].Cos, rays[i].Sin) ? 0 : double.NaN;
        }
    }

    /// <summary>False too for a thing so thin that the blur mixes its two sides.</summary>
    public static bool HasEdge(Estimate estimate) =>
        estimate.HasSize && estimate.Outline.IsValid && estimate.Outline.SemiMinorAxis > 2 * ScalesOf(estimate).Width && (estimate.Interior is null || Interior.Parse(estimate.Interior).HasEdge);

    /// <summary>The pixels that it may read.</summary>
    public static PixelRegion RegionOf(Estimate estimate) =>
        ScalesOf(estimate) is var (width, step, reach) ? estimate.Outline.Bounds(Math.Max(reach + 2 * step, 3.2 * width + 1.3) + 1.5 + (estimate.Wall?.Value ?? 0) / 2) : default;

    /// <summary>Null for a thing with no size or no edge, or where next to none of the edge shows.</summary>
    public static EdgeForm? Measure(Estimate estimate, FitOrigin origin) => HasEdge(estimate) ? new EdgeGauge(estimate, origin).Measure() : null;

    private static bool IsWall(Estimate estimate) => estimate.Interior == Interior.Ring.Name;

    private static (double Width, double Step, double Reach) ScalesOf(Estimate estimate)
    {
        // A row that was measured from the points of its edge has no blur.
        double blur = double.IsFinite(estimate.Blur.Value) ? estimate.Blur.Value : Math.Clamp(0.02 * estimate.Outline.Radius, 1, 4);
        double width = Math.Max(Quadrature.EdgeWidth(blur), 0.6);
        return (width, 0.8 * width, Math.Max(2 * width + 2, Math.Min(ReachShare * estimate.Outline.Radius, LongestReach)));
    }

    private EdgeForm? Measure()
    {
        EdgeLevels levels = ReadLevels(leastShare: 0.6);
        if ((estimate.Flags.HasFlag(FitFlags.Overlapping) || estimate.Model is null) && halfWall == 0)
        {
            LeaveOutNeighbors(levels);
        }

        // Where the edge is far from the outline, its sides were read in the wrong place.
        bool isOpen = Locate(levels);
        if (Array.Exists(offsets, offset => Math.Abs(offset) > width))
        {
            isOpen = Locate(levels = ReadLevels(leastShare: 0.25));
        }

        // Blur draws a curved edge's halfway place inwards, by more where it curves more.
        double tangential = (estimate.Blur is (0, 0) ? 0 : width * width) + InterpolationVariance;
        (int count, double least, double most) = (0, double.PositiveInfinity, 0);
        for (int i = 0; i < rays.Length; i++)
        {
            if (!double.IsNaN(offsets[i]))
            {
                double shift = tangential * rays[i].Curvature / 2;
                (rays[count], offsets[count++], least, most) = (rays[i], offsets[i] + shift, Math.Min(least, shift), Math.Max(most, shift));
            }
        }

        if (count < LeastRays / 3)
        {
            return null;
        }

        Span<double> seen = offsets.AsSpan(0, count);
        double noise = ProfileFilter.NoiseOf(seen, lag: 2) * ProfileFilter.SharedPixels;
        ProfileFilter.Denoise(seen, noise);
        ProfileFilter.Seat(rays.AsSpan(0, count), seen, mayShift: count > 0.75 * rays.Length);
        double grid = estimate.Blur is (0, 0) ? MaskDoubt : GridDoubt / (1 + 4 * Math.Pow(double.MaxNumber(estimate.Blur.Value, 0), 2));
        double rounding = isOpen ? 0 : ProfileFilter.Rounding(seen, Math.Sqrt(width * width + InterpolationVariance));

        // A wrong level moves the halfway place by its share of the contrast over the edge's slope.
        double byLevels = levels.Unevenness * Math.Sqrt(Math.Tau) * width;
        double doubt = Math.Sqrt(grid * grid + Math.Pow((most - least) / 2, 2) + rounding * rounding + byLevels * byLevels);
        return new(rays.AsMemory(0, count), offsets.AsMemory(0, count), ProfileFilter.FinestShare * noise, doubt) { IsVague = isOpen || levels.Unevenness > LargestUnevenness };
    }

    private EdgeLevels ReadLevels(double leastShare)
    {
        double depth = 2.5 * width + 1;
        return new(
            pixels, rays, offsets, (halfWall > 0 ? 0 : Math.Min(depth, 0.7 * estimate.Outline.SemiMinorAxis), depth + (estimate.Wall?.Value ?? 0) / 2),
            (int)((estimate.Interior == Interior.Textured.Name ? 12 : 32) * Math.Max(width, 1)), leastShare);
    }

    /// <summary>Moves each offset to the edge. True if somewhere the edge lies further off than it is followed.</summary>
    private bool Locate(EdgeLevels levels)
    {
        bool isOpen = false;
        for (int i = 0; i < rays.Length; i++)
        {
            offsets[i] = double.IsNaN(offsets[i]) ? double.NaN : Walk(rays[i], levels.At(i), ref isOpen);
        }

        return isOpen;
    }

    /// <summary>Goes along a ray to the first halfway place of the smoothed light. On a wall, to where its two flanks balance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Walk(in OutlineNormal ray, (double Middle, double Contrast) level, ref bool isOpen)
    {
        double start = halfWall > 0 ? NearestWall(ray, level) : 0;
        (double a, double b, double c) = (Lean(ray, level, start - 2 * step), Lean(ray, level, start - step), Lean(ray, level, start));
        (double d, double e) = (Lean(ray, level, start + step), Lean(ray, level, start + 2 * step));
        double here = a + 4 * (b + d) + 6 * c + e, way = here > 0 ? step : -step;
        (b, d, e) = here > 0 ? (b, d, e) : (d, b, a);
        double limit = here > 0 ? reach : Math.Max(reach, 0.9 * estimate.Outline.SemiMinorAxis), at = start;
        for (; !double.IsNaN(here) && Math.Abs(at) < limit; at += way)
        {
            (a, b, c, d, e) = (b, c, d, e, Lean(ray, level, at + 3 * way));
            double next = a + 4 * (b + d) + 6 * c + e;
            if (next * way <= 0)
            {
                return at + way * (here == next ? 0 : here / (here - next));
            }

            here = next;
        }

        // A ray that meets the border or a mask close to the outline says nothing. Further out it has already shown a fault.
        isOpen |= Math.Abs(at) > 3 * step;
        return Math.Abs(at) > 3 * step ? at : double.NaN;
    }

    /// <summary>Above 0 where the edge lies further out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Lean(in OutlineNormal ray, (double Middle, double Contrast) level, double offset) =>
        halfWall > 0 ? Cover(ray, level, offset + halfWall) - Cover(ray, level, offset - halfWall) : Cover(ray, level, offset);

    /// <summary>½ on the object and −½ beside it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Cover(in OutlineNormal ray, (double Middle, double Contrast) level, double offset) =>
        (pixels.At(ray.X + offset * ray.NormalX, ray.Y + offset * ray.NormalY) - level.Middle) / level.Contrast;

    private double NearestWall(in OutlineNormal ray, (double Middle, double Contrast) level)
    {
        for (double offset = 0; offset < reach; offset = offset > 0 ? -offset : step - offset)
        {
            if (Cover(ray, level, offset) > 0)
            {
                return offset;
            }
        }

        return double.NaN;
    }

    /// <summary>A neighbour, unlike a burr, goes on as far as the rays reach. Its flanks and its blur are left out with it.</summary>
    private void LeaveOutNeighbors(EdgeLevels levels)
    {
        bool IsCovered(int ray, double offset, double share) => Math.Abs(Cover(rays[ray], levels.At(ray), offset) + 0.5) > share;
        bool[] isNear = [.. Enumerable.Range(0, rays.Length).Select(ray => IsCovered(ray, 3 * width + 1, 0.2))];
        bool[] isDone = new bool[rays.Length];
        int margin = (int)(2 * width + 2);
        for (int seed = 0; seed < rays.Length; seed++)
        {
            if (isNear[seed] && !isDone[seed] && IsCovered(seed, Math.Min(reach, estimate.Outline.Radius + width), 0.4))
            {
                foreach (int way in (ReadOnlySpan<int>)[1, rays.Length - 1])
                {
                    for (int ray = seed, left = margin, steps = 0; left >= 0 && steps < rays.Length; ray = (ray + way) % rays.Length, steps++)
                    {
                        (offsets[ray], isDone[ray], left) = (double.NaN, true, isNear[ray] ? margin : left - 1);
                    }
                }
            }
        }
    }
}
