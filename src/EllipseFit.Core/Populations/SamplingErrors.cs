using EllipseFit.Sensing;
using MathNet.Numerics.Distributions;

namespace EllipseFit.Populations;

/// <summary>
/// How far a sample's statistics may lie from its population's, by Rubin's Bayesian bootstrap: each draw gives the values random
/// shares. A plain bootstrap knows of nothing beyond the sample's ends, and so understates the errors of D10 and D90, by volume most
/// of all. Here each draw also holds an unseen value past either end, as far out as the spacing of the last values suggests.
/// </summary>
internal static class SamplingErrors
{
    // The errors then vary by about 4% with the seed.
    private const int Draws = 400;

    // Neighbouring values are pooled, up to this share of those between them and the nearer end. A draw's cost then grows with log n.
    private const int PoolDivisor = 32;

    // An unseen value's expected share, in values. Between them the two ends get the one gap that n values leave over.
    private const double TailShare = 0.5;

    /// <summary>The error of each of <see cref="WeightedSample.Summarize"/>'s statistics. It needs two values or more.</summary>
    public static double[] Of(WeightedSample sample, CancellationToken cancellation)
    {
        (WeightedSample pools, int[] sizes) = Pool(sample);
        double[] center = pools.Summarize(), squares = new double[WeightedSample.StatisticCount];
        (Tail low, Tail high) = (Tail.Of(sample, isHigh: false), Tail.Of(sample, isHigh: true));
        WeightedSample drawn = new([0, .. pools.Values, 0], new double[pools.Count + 2]);
        Random random = RandomSource.For(0, sample.Count);
        for (int draw = 0; draw < Draws; draw++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int i = 0; i < pools.Count; i++)
            {
                drawn.Weights[i + 1] = pools.Weights[i] * (sizes[i] == 1 ? Exponential.Sample(random, 1) : Gamma.Sample(random, sizes[i], sizes[i]));
            }

            (drawn.Values[0], drawn.Weights[0]) = low.Draw(random);
            (drawn.Values[^1], drawn.Weights[^1]) = high.Draw(random);
            double[] statistics = drawn.Summarize();
            for (int k = 0; k < squares.Length; k++)
            {
                squares[k] += (statistics[k] - center[k]) * (statistics[k] - center[k]);
            }
        }

        // An error is itself known only roughly: that of a quantile from the few gaps that lie within two errors of it.
        double count = sample.EffectiveCount;
        double[] freedoms = [count, count, .. WeightedSample.Shares.Select(share => 2 + 4 * Math.Sqrt(count * share * (1 - share)))];
        return [.. squares.Zip(freedoms, (sum, freedom) => Math.Sqrt(sum / Draws) * StudentFactor(freedom))];
    }

    /// <summary>Student's 97.5% point over the normal one, by the first terms of Fisher's expansion.</summary>
    private static double StudentFactor(double freedom) => 1 + 1.21 / freedom + 1.44 / (freedom * freedom);

    /// <summary>Each pool's mean and weight, and the number of equal weights that would vary as much as its own do.</summary>
    private static (WeightedSample Pools, int[] Sizes) Pool(WeightedSample sample)
    {
        (List<double> values, List<double> weights, List<int> sizes) = ([], [], []);
        for (int start = 0, size; start < sample.Count; start += size)
        {
            size = Math.Max(1, Math.Min(start, sample.Count - start) / PoolDivisor);
            WeightedSample pool = new(sample.Values[start..(start + size)], sample.Weights[start..(start + size)]);
            values.Add(pool.Summarize()[0]);
            weights.Add(pool.Weights.Sum());
            sizes.Add((int)Math.Round(pool.EffectiveCount));
        }

        return (new([.. values], [.. weights]), [.. sizes]);
    }

    /// <summary>An exponential tail past the last value.</summary>
    /// <param name="Reach">Its mean length, signed.</param>
    /// <param name="Power">Of the value, with which the weight grows along it.</param>
    /// <param name="Floor">Sizes stay positive.</param>
    private readonly record struct Tail(double End, double Weight, double Reach, double Power, double Floor)
    {
        public static Tail Of(WeightedSample sample, bool isHigh)
        {
            int length = Math.Min(sample.Count - 1, (int)Math.Ceiling(Math.Sqrt(sample.Count)));
            int At(int fromEnd) => isHigh ? sample.Count - 1 - fromEnd : fromEnd;
            (double end, double start) = (sample.Values[At(0)], sample.Values[At(length)]);
            double reach = Enumerable.Range(0, length).Average(i => sample.Values[At(i)] - start);
            bool isPositive = sample.Values[0] > 0;
            double power = isPositive && end != start ? Math.Log(sample.Weights[At(0)] / sample.Weights[At(length)]) / Math.Log(end / start) : 0;
            return new(end, sample.Weights[At(0)], reach, Math.Clamp(power, 0, (int)Weighting.Volume), isPositive ? end / 2 : double.NegativeInfinity);
        }

        public (double Value, double Weight) Draw(Random random)
        {
            double value = Math.Max(Floor, End + Reach * Exponential.Sample(random, 1));
            return (value, Weight * (Power > 0 ? Math.Pow(value / End, Power) : 1) * Gamma.Sample(random, TailShare, 1));
        }
    }
}
