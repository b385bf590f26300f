namespace EllipseFit.Populations;

/// <summary>Values in rising order, each with a weight above 0.</summary>
internal sealed record WeightedSample(double[] Values, double[] Weights)
{
    /// <summary>The mean, the standard deviation, D10, D50 and D90.</summary>
    public const int StatisticCount = 5;

    /// <summary>Below D10, D50 and D90.</summary>
    public static double[] Shares { get; } = [0.1, 0.5, 0.9];

    public int Count => Values.Length;

    /// <summary>Kish's: the number of equal weights that would tell as much.</summary>
    public double EffectiveCount => Math.Pow(Weights.Sum(), 2) / Weights.Sum(weight => weight * weight);

    /// <summary>Sorts both arrays in place.</summary>
    public static WeightedSample Of(double[] values, double[] weights)
    {
        Array.Sort(values, weights);

        // Equal values are put in an order too, so that nothing depends on the order of the rows.
        for (int start = 0, end = 1; end <= values.Length; end++)
        {
            if (end == values.Length || values[end] != values[start])
            {
                weights.AsSpan(start..end).Sort();
                start = end;
            }
        }

        return new(values, weights);
    }

    /// <summary>The statistics, in the order that <see cref="StatisticCount"/> names. The deviation has no correction for a small sample.</summary>
    public double[] Summarize()
    {
        (double total, double sum, double squares) = (0, 0, 0);
        for (int i = 0; i < Count; i++)
        {
            (total, sum) = (total + Weights[i], sum + Weights[i] * (Values[i] - Values[0]));
        }

        double mean = Values[0] + sum / total;
        for (int i = 0; i < Count; i++)
        {
            squares += Weights[i] * (Values[i] - mean) * (Values[i] - mean);
        }

        return [mean, Math.Sqrt(squares / total), .. Quantiles(Shares, total)];
    }

    /// <summary>Hazen's: each value stands at the middle of its weight, with straight lines between. With equal weights, the half gives the median.</summary>
    /// <param name="shares">In rising order.</param>
    public double[] Quantiles(ReadOnlySpan<double> shares) => Quantiles(shares, Weights.Sum());

    private double[] Quantiles(ReadOnlySpan<double> shares, double total)
    {
        double[] quantiles = new double[shares.Length];
        (int i, double place) = (0, Weights[0] / 2);
        for (int k = 0; k < shares.Length; k++)
        {
            double wanted = shares[k] * total;
            for (; i + 1 < Count && place + Step(i) <= wanted; i++)
            {
                place += Step(i);
            }

            quantiles[k] = i + 1 < Count && wanted > place ? Values[i] + (Values[i + 1] - Values[i]) * (wanted - place) / Step(i) : Values[i];
        }

        return quantiles;
    }

    private double Step(int index) => (Weights[index] + Weights[index + 1]) / 2;
}
