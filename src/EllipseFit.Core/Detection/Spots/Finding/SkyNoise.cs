using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EllipseFit.Numerics;
using EllipseFit.Sensing;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Detection.Spots;

/// <summary>The sky's level and its noise from pixel to pixel, all over a field, from how each pixel differs from the four around it.</summary>
/// <param name="Grain">The third cumulant over the second: the size of a photon, as far as the sky's skew shows it.</param>
internal sealed record SkyNoise(TileMap Level, TileMap Variance, double Grain)
{
    private const int Side = 32, Samples = 48;

    // Such a difference has these multiples of a pixel's second and third cumulants.
    private const double SecondGain = 1.25, ThirdGain = 0.9375;

    // In deviations: what lies beyond is a spot or a defect.
    private const double Clip = 5;

    // Of the range: below this, single precision would pass for signal.
    private const double LeastNoise = 1e-6;

    public static SkyNoise Of(SpotField field, CancellationToken cancellation)
    {
        TileMap level = new(field.Area, Side), squares = new(field.Area, Side), weights = new(field.Area, Side);
        (double cubes, (float, float, float)[] scratch) = (0, new (float, float, float)[Math.Min(field.Area.Count, 4 * Side * Side)]);
        for (int tile = 0; tile < level.Values.Length; tile++)
        {
            cancellation.ThrowIfCancellationRequested();
            (level.Values[tile], squares.Values[tile], weights.Values[tile], double cube) = Survey(field, level.Bounds(tile, field.Area.Width, field.Area.Height), scratch);
            cubes += cube;
        }

        // A tile that is masked, or lies under a beam, takes the frame's values.
        const double Borrowed = 8;
        (double sum, double count) = (squares.Values.Sum(), weights.Values.Sum() + 1e-30);
        double usual = level.Values.Where(double.IsFinite).DefaultIfEmpty().Median();
        (squares, weights) = (squares.Smoothed(), weights.Smoothed());
        for (int tile = 0; tile < level.Values.Length; tile++)
        {
            double sky = level.Values[tile] = double.IsFinite(level.Values[tile]) ? level.Values[tile] : usual, linear = field.Zero + sky * field.Unit;
            double measured = (squares.Values[tile] + Borrowed * sum / count) / (weights.Values[tile] + Borrowed) / SecondGain, rounding = Math.Pow(field.Setup.StepAt(linear) / field.Unit, 2) / 12;
            double? stated = field.Setup.Sensor is Sensor sensor ? (Math.Max(0, sensor.Gain * (linear - sensor.Offset)) + sensor.ReadNoise * sensor.ReadNoise) / Math.Pow(sensor.Gain * field.Unit, 2) : null;
            squares.Values[tile] = Math.Max(stated ?? measured, Math.Max(rounding, LeastNoise * LeastNoise));
        }

        return new(level, squares, 1 / (field.Setup.Gain * field.Unit) ?? Math.Max(0, cubes / ThirdGain / (sum / SecondGain + 1e-30)));
    }

    [MethodImpl(Lanes.Hot)]
    private static (double Level, double Squares, double Weight, double Cubes) Survey(SpotField field, (int Left, int Top, int Right, int Bottom) tile, Span<(float Difference, float Light, float Value)> found)
    {
        (float[] pixels, PixelState[] states, int width) = (field.Residual, field.States, field.Area.Width);
        int count = 0;
        for (int y = Math.Max(tile.Top, 1), every = field.Area.Count > 64 * Side * Side ? 3 : 1; y < Math.Min(tile.Bottom, field.Area.Height - 1); y += every)
        {
            for (int x = Math.Max(tile.Left, 1), i = y * width + x, end = Math.Min(tile.Right, width - 1); x < end; x++, i++)
            {
                if ((states[i] | states[i - 1] | states[i + 1] | states[i - width] | states[i + width]) == PixelState.Measured)
                {
                    found[count++] = (pixels[i] - 0.25f * (pixels[i - 1] + pixels[i + 1] + pixels[i - width] + pixels[i + width]), field.LightAt(field.Area.X + x, field.Area.Y + y), pixels[i]);
                }
            }
        }

        if (count == 0)
        {
            return (double.NaN, 0, 0, 0);
        }

        Span<Floats> sizes = stackalloc Floats[Samples / Lanes.Width], values = stackalloc Floats[Samples / Lanes.Width];
        for (int i = 0; i < Samples; i++)
        {
            (float difference, _, float value) = found[i * count / Samples];
            (MemoryMarshal.Cast<Floats, float>(sizes)[i], MemoryMarshal.Cast<Floats, float>(values)[i]) = (Math.Abs(difference), value);
        }

        // Where few photons fall, most differences are nothing, and the noise is in the rest.
        float median = Quantiles.Of(values, Samples, 0.5), least = (float)(0.7 * field.Setup.StepAt(field.Zero + median * field.Unit) / field.Unit + LeastNoise);
        (float deviation, float weight, float squares, float cubes, float sum) = (Quantiles.Of(sizes, Samples, 0.5) / 0.6745f, 0, 0, 0, 0);
        for (int round = 0; round < 2; round++)
        {
            (float limit, float dim) = ((float)Clip * Math.Max(deviation, least), 1 / (2 * Math.Max(deviation, least)));
            (weight, squares, cubes, sum) = (1e-30f, 0, 0, 0);
            foreach ((float difference, float light, float value) in found[..count])
            {
                // A spot's own photons are no part of the sky's noise.
                float share = Math.Abs(difference) < limit ? 1 / (1 + light * dim * light * dim) : 0;
                weight += share;
                squares += share * difference * difference;
                cubes += share * difference * difference * difference;
                sum += Math.Abs(value - median) < limit ? value - median : 0;
            }

            deviation = MathF.Sqrt(squares / weight);
        }

        return (median + sum / count, squares, weight, cubes);
    }
}
