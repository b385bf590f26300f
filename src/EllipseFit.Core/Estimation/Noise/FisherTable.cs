using System.Collections.Concurrent;
using EllipseFit.Sensing;
using MathNet.Numerics.Distributions;

namespace EllipseFit.Estimation.Noise;

/// <summary>The share of a Poisson count's information that survives a sensor's read noise, rounding and clipping.</summary>
internal static class FisherTable
{
    /// <summary>Entries for each unit of √mean, in which the noise is ½ at every level.</summary>
    public const float Resolution = 16;

    private const int LargestTable = 1 << 15;
    private const int KeptSensors = 32;

    private static readonly ConcurrentDictionary<Sensor, float[]> Tables = new();

    /// <summary>A table that reaches a given mean, or as far as tables go.</summary>
    public static float[] For(Sensor sensor, double highestMean)
    {
        int length = (int)Math.Min(LargestTable, Math.Sqrt(Math.Max(highestMean, 0)) * Resolution + 2);
        if (Tables.TryGetValue(sensor, out float[]? table) && table.Length >= length)
        {
            return table;
        }

        if (Tables.Count > KeptSensors)
        {
            Tables.Clear();
        }

        table = new float[length];
        for (int i = 0; i < length; i++)
        {
            double mean = Math.Pow(Math.Max(i, 1) / Resolution, 2);
            table[i] = (float)(mean * Information(sensor, mean));
        }

        return Tables[sensor] = table;
    }

    /// <summary>Σ (dP/dλ)²/P over the grey values.</summary>
    public static double Information(Sensor sensor, double mean)
    {
        double variance = mean + sensor.ReadNoise * sensor.ReadNoise;
        double grey = Math.Min(sensor.ToGrey(mean), sensor.Saturation);
        double bin = sensor.ToCount(grey + sensor.Step / 2) - sensor.ToCount(grey - sensor.Step / 2);
        if (bin == 0 || (mean > 100 && variance > 4 * bin * bin))
        {
            // Fine steps of a large count: a normal reading, censored at saturation.
            variance += bin > 1 || sensor.ReadNoise > 0 ? bin * bin / 12 : 0;
            double z = Math.Clamp((sensor.ToCount(sensor.Saturation - sensor.Step / 2) - mean) / Math.Sqrt(variance), -7, 7);
            double density = Normal.PDF(0, 1, z);
            return (Normal.CDF(0, 1, z) - z * density + density * density / Normal.CDF(0, 1, -z)) / variance;
        }

        if (bin < sensor.ReadNoise / 16)
        {
            // Steps far finer than the read noise tell no more than coarser ones, and there may be thousands to a count.
            sensor = sensor with { Step = sensor.Step * Math.Floor(sensor.ReadNoise / (8 * bin)) };
        }

        double reach = 7 * Math.Sqrt(variance) + 6 + bin;
        double sum = 0;
        for (double value = sensor.Record(Math.Max(mean - reach, -7 * sensor.ReadNoise)), high = 0; high < mean + reach; value += sensor.Step)
        {
            (double low, high) = sensor.Interval(value);
            if (sensor.ReadNoise > 0 || Math.Ceiling(high - 1e-9) > Math.Max(0, Math.Ceiling(low - 1e-9)))
            {
                LogProbability chance = CountProbability.Of(mean, low, high, sensor.ReadNoise);
                sum += Math.Exp(chance.Value) * chance.Slope * chance.Slope;
            }
        }

        return sum;
    }
}
