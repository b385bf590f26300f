namespace EllipseFit.Populations;

/// <summary>The edges of a histogram's classes: round numbers, evenly spaced, or in even ratios where sizes span decades.</summary>
internal sealed record Binning(double[] Edges, bool IsLogarithmic)
{
    private const int FewestClasses = 6, MostClasses = 60;
    private const double LeastLogarithmicRatio = 30;

    /// <summary>One for all the samples, none of which is empty, so that their histograms can be compared.</summary>
    public static Binning For(IReadOnlyList<WeightedSample> samples)
    {
        (double least, double most) = (samples.Min(sample => sample.Values[0]), samples.Max(sample => sample.Values[^1]));
        bool isLogarithmic = least > 0 && most > LeastLogarithmicRatio * least;
        double Place(double value) => isLogarithmic ? Math.Log10(value) : value;

        // Freedman and Diaconis's width, which a few outliers do not widen.
        double wanted = samples.Average(sample => sample.Quantiles([0.25, 0.75]) is [double lower, double upper]
            ? 2 * (Place(upper) - Place(lower)) / Math.Cbrt(sample.EffectiveCount)
            : 0);
        double size = Math.Max(Math.Abs(Place(least)), Math.Abs(Place(most)));
        double range = most > least ? Math.Max(Place(most) - Place(least), 1e-9 * size) : size > 0 ? size / 10 : 1;
        double width = Round(Math.Clamp(wanted, range / MostClasses, range / FewestClasses));

        // Dividing keeps 0.3 from becoming 0.30000000000000004.
        double Edge(double index) => (width < 1 ? index / Math.Round(1 / width) : index * width) is var place && isLogarithmic ? Math.Pow(10, place) : place;
        double first = Math.Floor(Place(least) / width);
        List<double> edges = [Edge(first) > least ? Edge(--first) : Edge(first)];
        while (edges[^1] <= most)
        {
            edges.Add(Edge(first + edges.Count));
        }

        return new([.. edges], isLogarithmic);
    }

    public HistogramBin[] Fill(WeightedSample sample)
    {
        HistogramBin[] bins = new HistogramBin[Edges.Length - 1];
        (double total, double below, int next) = (sample.Weights.Sum(), 0, 0);
        for (int i = 0; i < bins.Length; i++)
        {
            (int start, double weight) = (next, 0);
            for (; next < sample.Count && sample.Values[next] < Edges[i + 1]; next++)
            {
                weight += sample.Weights[next];
            }

            below += weight;
            bins[i] = new(Edges[i], Edges[i + 1], next - start, 100 * weight / total, 100 * below / total);
        }

        return bins;
    }

    /// <summary>The nearest of 1, 2 and 5 times a power of ten.</summary>
    private static double Round(double width)
    {
        double decade = Math.Pow(10, Math.Floor(Math.Log10(width)));
        return decade * (width / decade) switch { < 1.5 => 1, < 3.2 => 2, < 7 => 5, _ => 10 };
    }
}
