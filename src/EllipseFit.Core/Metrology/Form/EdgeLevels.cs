using EllipseFit.Geometry;

namespace EllipseFit.Metrology;

/// <summary>The light on the two sides of an edge, as medians over sectors, which follow shading and pass over a burr or a chip.</summary>
internal sealed class EdgeLevels
{
    private const int LeastSectors = 4, MostSectors = 36, MostSamples = 32;

    private readonly double[] inside, outside;
    private readonly double sectorsPerRay;

    /// <param name="offsets">Where the edge is thought to lie on each ray; NaN to leave the ray out.</param>
    /// <param name="depth">How far from the edge the two sides are read.</param>
    /// <param name="leastShare">Of the whole edge's contrast. A sector with less lies off the edge, and takes the whole's levels.</param>
    public EdgeLevels(EdgePixels pixels, OutlineNormal[] rays, double[] offsets, (double Inside, double Outside) depth, int raysPerSector, double leastShare)
    {
        int sectors = Math.Clamp(rays.Length / raysPerSector, LeastSectors, MostSectors);
        (inside, outside, sectorsPerRay) = (new double[sectors], new double[sectors], (double)sectors / rays.Length);
        Span<double> samples = stackalloc double[2 * MostSamples];
        for (int sector = 0; sector < sectors; sector++)
        {
            Range own = (sector * rays.Length / sectors)..((sector + 1) * rays.Length / sectors);
            inside[sector] = Read(pixels, rays.AsSpan(own), offsets.AsSpan(own), -depth.Inside, samples);
            outside[sector] = Read(pixels, rays.AsSpan(own), offsets.AsSpan(own), depth.Outside, samples);
        }

        // Off the edge both sides are alike, so the whole's levels are those of a sector with more contrast than most.
        int count = 0;
        Span<int> order = stackalloc int[sectors];
        for (int sector = 0; sector < sectors; sector++)
        {
            if (Math.Abs(inside[sector] - outside[sector]) is > 0 and double contrast)
            {
                (samples[count], order[count++]) = (contrast, sector);
            }
        }

        samples[..count].Sort(order[..count]);
        (double wholeInside, double wholeOutside) = count == 0 ? (double.NaN, double.NaN) : (inside[order[2 * count / 3]], outside[order[2 * count / 3]]);
        Unevenness = double.MaxNumber(double.Hypot(Bend(inside, samples), Bend(outside, samples)) / Math.Abs(wholeInside - wholeOutside), 0);
        for (int sector = 0; sector < sectors; sector++)
        {
            if (!((inside[sector] - outside[sector]) / (wholeInside - wholeOutside) > leastShare))
            {
                (inside[sector], outside[sector]) = (wholeInside, wholeOutside);
            }
        }
    }

    /// <summary>How far a typical sector's levels are from what its neighbours would make them, as a share of the contrast.</summary>
    public double Unevenness { get; }

    /// <summary>The level halfway up the edge at a ray, and the inside's less the outside's.</summary>
    public (double Middle, double Contrast) At(int ray)
    {
        double place = (ray + 0.5) * sectorsPerRay - 0.5 + inside.Length, share = place - (int)place;
        (int first, int second) = ((int)place % inside.Length, ((int)place + 1) % inside.Length);
        (double near, double far) = (double.Lerp(inside[first], inside[second], share), double.Lerp(outside[first], outside[second], share));
        return ((near + far) / 2, near - far);
    }

    /// <summary>The median of a third difference that is 0 for even shading, which is one wave round the outline.</summary>
    private static double Bend(double[] levels, Span<double> scratch)
    {
        (int count, int sectors) = (0, levels.Length);
        double weight = 1 + 2 * Math.Cos(Math.Tau / sectors);
        for (int i = 0; i < sectors; i++)
        {
            scratch[count] = Math.Abs(levels[(i + 3) % sectors] - levels[i] - weight * (levels[(i + 2) % sectors] - levels[(i + 1) % sectors])) / (1 + weight);
            count += double.IsNaN(scratch[count]) ? 0 : 1;
        }

        scratch[..count].Sort();
        return count == 0 ? 0 : scratch[count / 2];
    }

    /// <summary>The mean of the middle third of the samples, which is nearly as robust as their median and less noisy.</summary>
    private static double Read(EdgePixels pixels, ReadOnlySpan<OutlineNormal> rays, ReadOnlySpan<double> offsets, double depth, Span<double> samples)
    {
        int count = 0;
        for (int i = 0; i < rays.Length; i += (rays.Length + samples.Length - 1) / samples.Length)
        {
            (double x, double y) = rays[i].Along(offsets[i] + depth * (1 + 0.25 * (count % 2)));
            samples[count] = pixels.At(x, y);
            count += double.IsNaN(samples[count]) ? 0 : 1;
        }

        samples[..count].Sort();
        double sum = 0;
        foreach (double sample in samples[(count / 3)..(count - count / 3)])
        {
            sum += sample;
        }

        return sum / (count - 2 * (count / 3));
    }
}
