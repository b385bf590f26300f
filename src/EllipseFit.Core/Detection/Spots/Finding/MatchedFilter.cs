using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Detection.Spots;

/// <summary>A peak of the filter, as the spot that would give it.</summary>
/// <param name="Key">The band and the pixel.</param>
/// <param name="OverNoise">Its response, in deviations that the pixels' own noise would give.</param>
internal readonly record struct Peak(Spot Spot, (int Band, int Index) Key, double OverNoise);

/// <summary>
/// Differences of Gaussians at two sizes to the octave, which answer to spots and not to a smooth sky. They give the peaks of
/// a field's residual, and its texture: how much more it varies at each size than its pixels' noise explains.
/// </summary>
internal sealed class MatchedFilter(SpotField field)
{
    // In a band's own pixels: the side of a tile of texture, and the area that holds one independent response.
    private const int Side = 16;
    private const double Patch = 12;

    // A band with fewer pixels than this shows the spots' own misfit and no texture, so it takes the finer band's.
    private const int LeastPixels = 900;

    // A peak that is this many times as curved one way as the other lies on a ridge or an edge.
    private const double Ridge = 12;

    private const double Coarser = 1.4;

    private readonly float[][] buffers = [.. Enumerable.Range(0, 3).Select(_ => GC.AllocateUninitializedArray<float>(field.Area.Count + Lanes.Width))];
    private readonly float[] half = new float[field.Area.Count / 4 + Lanes.Width], line = new float[field.Area.Width + 4 + 2 * Lanes.Width];
    private readonly List<(double Radius, double Overall, TileMap? Local)> textures = [];

    /// <summary>By how much the texture widens the noise for a spot: in the whole frame, and where it lies.</summary>
    public (double Overall, double Local) TextureAt(Outline outline)
    {
        // A fit on a plane lets coarser structure through than the filter does, so it lies between its own band and the next.
        double radius = Coarser * outline.Radius;
        int band = Math.Max(0, textures.FindLastIndex(texture => texture.Radius < radius));
        if (band + 1 >= textures.Count)
        {
            return textures.Count == 0 ? (1, 1) : InBand(band, outline);
        }

        ((double overall, double local), (double nextOverall, double nextLocal)) = (InBand(band, outline), InBand(band + 1, outline));
        double share = Math.Clamp((radius - textures[band].Radius) / (textures[band + 1].Radius - textures[band].Radius), 0, 1);
        return (double.Lerp(overall, nextOverall, share), double.Lerp(local, nextLocal, share));
    }

    /// <summary>Measures the texture anew, and gives the peaks of both signs that pass a number of deviations.</summary>
    public List<Peak> Scan(SkyNoise noise, double threshold, CancellationToken cancellation)
    {
        (List<Peak> peaks, float[] first, float[] second, float[] third) = ([], buffers[0], buffers[1], buffers[2]);
        textures.Clear();
        Load(first, noise);
        for (Level level = new(field.Area.Width, field.Area.Height, 1, 0); Math.Min(level.Width, level.Height) >= 3; level = level.Halved())
        {
            // Each pass adds half its step's square to the variance.
            void Smooth(float[] from, float[] to, int step)
            {
                cancellation.ThrowIfCancellationRequested();
                Binomial(from, to, level.Width, level.Height, step);
            }

            Smooth(first, second, 1);
            Halve(second, level.Width, level.Height);
            Smooth(second, first, 1);
            Smooth(first, third, 1);
            Smooth(third, first, 2);
            Read(Subtract(second, first, level), level, 0.5, 3.5, noise, threshold, peaks);
            Smooth(first, second, 2);
            Smooth(second, first, 2);
            Read(Subtract(third, first, level), level, 1.5, 7.5, noise, threshold, peaks);
            half.AsSpan(0, level.Width / 2 * (level.Height / 2)).CopyTo(first);
        }

        return peaks;
    }

    [MethodImpl(Lanes.Hot)]
    private static float[] Subtract(float[] from, float[] wider, Level level)
    {
        for (int i = 0; i < level.Width * level.Height; i += Lanes.Width)
        {
            (new Floats(from, i) - new Floats(wider, i)).CopyTo(from, i);
        }

        return from;
    }

    /// <summary>Past the border, the pixels are mirrored.</summary>
    private static int Mirror(int index, int count) => index < 0 ? -1 - index : index < count ? index : 2 * count - 1 - index;

    /// <summary>A few tiles scatter by about a tenth, so a small excess of theirs does not count.</summary>
    private (double Overall, double Local) InBand(int band, Outline outline) =>
        textures[band] is var (_, overall, map) && map?.At(outline.X, outline.Y) is double local && local > 1.3 * overall ? (overall, local) : (overall, overall);

    /// <summary>A pixel with no value shows the sky, and a clipped one no less than that.</summary>
    private void Load(float[] target, SkyNoise noise)
    {
        field.Residual.CopyTo(target, 0);
        ReadOnlySpan<byte> states = MemoryMarshal.AsBytes(field.States.AsSpan());
        for (int i = 0; states[i..].IndexOfAnyExcept((byte)PixelState.Measured) is >= 0 and int skipped; i++)
        {
            (int y, int x) = Math.DivRem(i += skipped, field.Area.Width);
            float sky = (float)noise.Level.At(field.Area.X + x, field.Area.Y + y);
            target[i] = field.States[i] == PixelState.ClippedHigh ? Math.Max(target[i], sky) : field.States[i] == PixelState.ClippedLow ? Math.Min(target[i], sky)
                : x > 0 && x + 1 < field.Area.Width && (field.States[i - 1] | field.States[i + 1]) == PixelState.Measured ? (target[i - 1] + target[i + 1]) / 2 : sky;
        }
    }

    /// <summary>The weights [1 2 1] both ways, with the taps a step apart.</summary>
    [MethodImpl(Lanes.Hot)]
    private void Binomial(float[] from, float[] to, int width, int height, int step)
    {
        float[] sums = line;
        for (int y = 0; y < height; y++)
        {
            (int above, int row, int below) = (Mirror(y - step, height) * width, y * width, Mirror(y + step, height) * width);
            for (int x = 0; x < width; x += Lanes.Width)
            {
                (new Floats(from, above + x) + new Floats(from, row + x) * 2 + new Floats(from, below + x)).CopyTo(sums, 2 + x);
            }

            (sums[0], sums[1], sums[width + 2], sums[width + 3]) = (sums[3], sums[2], sums[width + 1], sums[width]);
            for (int x = 0; x < width; x += Lanes.Width)
            {
                ((new Floats(sums, 2 + x - step) + new Floats(sums, 2 + x) * 2 + new Floats(sums, 2 + x + step)) * 0.0625f).CopyTo(to, row + x);
            }
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void Halve(float[] from, int width, int height)
    {
        for (int y = 0, target = 0; y < height / 2; y++)
        {
            for (int x = 0, i = 2 * y * width; x < width / 2; x++, i += 2)
            {
                half[target++] = 0.25f * (from[i] + from[i + 1] + from[i + width] + from[i + width + 1]);
            }
        }
    }

    /// <param name="inner">The variance that the narrower Gaussian adds, in the level's pixels.</param>
    [MethodImpl(Lanes.Hot)]
    private void Read(float[] band, Level level, double inner, double outer, SkyNoise noise, double threshold, List<Peak> peaks)
    {
        // White noise leaves ∫(a − b)² for Gaussians a and b. On whole pixels they act as if a sixteenth wider.
        (double a, double b, int width) = (level.Variance + inner * level.Bin * level.Bin + 0.0625, level.Variance + outer * level.Bin * level.Bin + 0.0625, level.Width);
        double gain = Math.Sqrt((1 / a + 1 / b - 4 / (a + b)) / (4 * Math.PI)), radius = 2 * Math.Pow(a * b, 0.25), share = (Math.Sqrt(b) - Math.Sqrt(a)) / (Math.Sqrt(b) + Math.Sqrt(a));
        MeasureTexture(band, level, noise, gain, radius);
        float least = (float)(threshold * gain * Math.Sqrt(noise.Variance.Values.Min()));
        for (int y = 0; y < level.Height; y++)
        {
            (int above, int row, int below) = (Math.Max(y - 1, 0) * width, y * width, Math.Min(y + 1, level.Height - 1) * width);
            for (int x = 0; x < width; x++)
            {
                while (x + Lanes.Width < width && Vector.LessThanAll(Vector.Abs(new Floats(band, row + x)), new Floats(least)))
                {
                    x += Lanes.Width;
                }

                float value = band[row + x], size = Math.Abs(value);
                if (!(size > least))
                {
                    continue;
                }

                (float sign, int left, int right) = (value > 0 ? 1 : -1, Math.Max(x - 1, 0), Math.Min(x + 1, width - 1));
                if (sign * band[row + left] > size || sign * band[row + right] > size || sign * band[above + x] > size || sign * band[below + x] > size
                    || sign * band[above + left] > size || sign * band[above + right] > size || sign * band[below + left] > size || sign * band[below + right] > size)
                {
                    continue;
                }

                double xx = 2 * value - band[row + left] - band[row + right], yy = 2 * value - band[above + x] - band[below + x];
                double xy = (band[below + right] - band[below + left] - band[above + right] + band[above + left]) / 4.0;
                if (Ridge * (xx + yy) * (xx + yy) < (Ridge + 1) * (Ridge + 1) * (xx * yy - xy * xy))
                {
                    double column = Math.Clamp(x + (band[row + right] - band[row + left]) / (2 * xx), 0, width - 1), line = Math.Clamp(y + (band[below + x] - band[above + x]) / (2 * yy), 0, level.Height - 1);
                    Outline outline = Outline.Circle(field.Area.X + (column + 0.5) * level.Bin - 0.5, field.Area.Y + (line + 0.5) * level.Bin - 0.5, radius);
                    if (size / (gain * Math.Sqrt(noise.Variance.At(outline.X, outline.Y))) is var deviations && deviations > threshold)
                    {
                        peaks.Add(new(Spot.WithPeak(field.Setup.Shape.Nearest(outline), value / share), (textures.Count, row + x), deviations));
                    }
                }
            }
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void MeasureTexture(float[] band, Level level, SkyNoise noise, double gain, double radius)
    {
        int pixels = level.Width * level.Height;
        if (pixels < LeastPixels)
        {
            textures.Add((radius, textures.Count > 0 ? textures[^1].Overall : 1, null));
            return;
        }

        const int Across = 7;
        TileMap map = new(field.Area, Side * level.Bin);
        Span<Floats> lanes = stackalloc Floats[(Across * Across + Lanes.Width - 1) / Lanes.Width];
        Span<float> sizes = MemoryMarshal.Cast<Floats, float>(lanes);
        lanes.Fill(Quantiles.Absent);
        for (int tile = 0; tile < map.Values.Length; tile++)
        {
            (int left, int top, int right, int bottom) = map.Bounds(tile, level.Width, level.Height);
            for (int row = 0; row < Across; row++)
            {
                for (int column = 0, first = (top + (2 * row + 1) * (bottom - top) / (2 * Across)) * level.Width + left; column < Across; column++)
                {
                    sizes[row * Across + column] = Math.Abs(band[first + (2 * column + 1) * (right - left) / (2 * Across)]);
                }
            }

            double variance = noise.Variance.At(field.Area.X + (left + right) / 2.0 * level.Bin, field.Area.Y + (top + bottom) / 2.0 * level.Bin);
            map.Values[tile] = Quantiles.Of(lanes, Across * Across, 0.5) / (0.6745 * gain * Math.Sqrt(variance));
        }

        // Masked tiles show nothing. An excess that chance could give does not count.
        double[] shown = [.. map.Values.Where(ratio => ratio > 0.3).DefaultIfEmpty(1)];
        double median = ArrayStatistics.MedianInplace(shown), mean = shown.Where(ratio => ratio <= 2 * median).Average();
        textures.Add((radius, mean > 1 + 2 * Math.Sqrt(Patch / pixels) ? mean : 1, map.Despeckled()));
    }

    /// <param name="Variance">Of the smoothing so far, in the frame's pixels.</param>
    private readonly record struct Level(int Width, int Height, int Bin, double Variance)
    {
        public Level Halved() => new(Width / 2, Height / 2, 2 * Bin, Variance + 0.75 * Bin * Bin);
    }
}
