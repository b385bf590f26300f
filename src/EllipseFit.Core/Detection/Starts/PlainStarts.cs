using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection;

/// <summary>Starts for a frame in which the search found no ellipse: whatever stands out most, cut at half its height.</summary>
internal static class PlainStarts
{
    private const int MostSeeds = 2;

    public static IEnumerable<ObjectParameters> Of(Pyramid pyramid, List<Seed> seeds, FitSetup setup)
    {
        foreach (Seed seed in seeds.OrderByDescending(seed => seed.Strength * seed.Radius).Take(MostSeeds))
        {
            if (Around(pyramid, seed, setup) is ObjectParameters guess)
            {
                yield return guess;
            }
        }
    }

    private static unsafe ObjectParameters? Around(Pyramid pyramid, Seed seed, FitSetup setup)
    {
        // The finest level that is clear of the noise, and not so fine that the flood takes long.
        double noise = pyramid.NoiseAt(seed.X, seed.Y);
        int level = seed.Level;
        while (level > Math.Max(0, seed.Level - 3) && seed.Strength > 3 * noise * pyramid.Levels[level - 1].NoiseGain)
        {
            level--;
        }

        Raster raster = pyramid.Levels[level];
        (int column, int row) = raster.Nearest(seed.X, seed.Y);
        PixelRegion whole = new(0, 0, raster.Width, raster.Height);
        (int near, int far) = ((int)(seed.Radius / raster.Bin), (int)(4 * seed.Radius / raster.Bin));
        (int X, int Y, float Value) peak = (column, row, float.MinValue);
        List<float> around = [];
        PixelRegion box = new PixelRegion(column, row, 1, 1).Inflate(far).Intersect(whole);
        for (int y = box.Y; y < box.Bottom; y++)
        {
            for (int x = box.X; x < box.Right; x++)
            {
                float value = seed.Sign * raster.Row(y)[x];
                around.Add(value);
                peak = value > peak.Value && Math.Max(Math.Abs(x - column), Math.Abs(y - row)) <= near ? (x, y, value) : peak;
            }
        }

        around.Sort();
        (double inside, double outside) = (seed.Sign * peak.Value, seed.Sign * around[around.Count / 6]);
        (double peakX, double peakY) = raster.ToFrame(peak.X, peak.Y);
        using Arena.Scope scope = Arena.Current.Open();
        Flood flood = new(Arena.Current, raster, peakX, peakY, seed.Sign, (inside + outside) / 2, 512, int.MaxValue);
        if (!flood.IsContained)
        {
            return null;
        }

        Outline outline = Clump.Describe(pyramid, flood).Outline;
        double width = Math.Max(Math.Sqrt(raster.Variance + 0.3), 0.15 * outline.SemiMinorAxis);
        return new Blob(new EdgeReading(outline, inside, outside, width, raster.Variance / 2), seed.Sign, pyramid.Scale).ToParameters(setup);
    }
}
