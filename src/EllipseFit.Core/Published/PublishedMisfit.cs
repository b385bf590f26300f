using EllipseFit.Baselines;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Published;

/// <summary>What a published fit's residuals say about it. The paper has no such checks, and they never move its estimate.</summary>
internal sealed class PublishedMisfit
{
    private const int Sectors = 16;

    // The best of all ellipses in pure noise stands about five standard errors above it.
    private const double LeastSignificance = 6.5;

    // A square's edge departs from its ellipse by a tenth of the radius, RMS.
    private const double GreatestDeparture = 0.035;

    // Smooth residuals may hold this share of the power that the ellipse explains.
    private const double GreatestStructure = 0.1;

    private readonly double[] counts;
    private readonly PublishedSetup setup;
    private readonly double[] response;
    private readonly int[] used;

    public PublishedMisfit(double[] counts, PublishedSetup setup, PublishedObjective objective, double[] eta)
    {
        (this.counts, this.setup, response) = (counts, setup, [.. objective.Respond(eta)]);
        used = [.. Enumerable.Range(0, counts.Length).Where(i => !double.IsNaN(counts[i]))];
        ReducedChiSquare = used.Sum(i => Math.Pow(Residual(i), 2) / setup.Variance(response[i])) / Math.Max(1, used.Length - eta.Length);

        double meanResponse = used.Average(i => response[i]);
        double spread = used.Sum(i => Math.Pow(response[i] - meanResponse, 2));
        double meanCount = used.Average(i => counts[i]);
        double slope = used.Sum(i => (response[i] - meanResponse) * (counts[i] - meanCount)) / spread;
        double noise = used.Sum(i => Math.Pow(counts[i] - meanCount - slope * (response[i] - meanResponse), 2)) / Math.Max(1, used.Length - eta.Length - 2);
        HasContrast = slope * Math.Sign(setup.Contrast) * Math.Sqrt(spread) > LeastSignificance * Math.Sqrt(noise);

        double[][] slopes = [.. objective.PixelSteps(eta).Select((step, k) => Slope(objective, eta, k, step / 100))];
        double[] surroundings = Array.ConvertAll(response, value => 1 - value);
        double[][] doubted =
            [.. setup.IsForegroundGuessed ? [response] : Array.Empty<double[]>(), .. setup.IsBackgroundGuessed ? [surroundings] : Array.Empty<double[]>()];
        LevelShift = [.. Refit([.. slopes, .. doubted]).Coefficients.Zip(Refit(slopes).Coefficients, (free, held) => free - held)];

        Outline outline = Outline.From(objective.ToEllipse(eta));
        double[] growth = [.. slopes[0].Zip(slopes[1], (major, minor) => (major / eta[0] + minor / eta[1]) / (2 * objective.Side))];
        double[] rest = Refit([.. slopes, response, surroundings]).Residuals;
        IsPoor = EdgeDeparts(outline, growth, rest) || HasStructure(outline, objective.ToBlur(eta), rest);
    }

    public double ReducedChiSquare { get; }

    /// <summary>Whether the scatter is clearly more than the paper's law allows.</summary>
    public bool IsOverdispersed => ReducedChiSquare > 1.25 + 5 * Math.Sqrt(2.0 / used.Length);

    public bool HasContrast { get; }

    public bool IsPoor { get; }

    /// <summary>How far η would move if the levels that were read off the histogram were fitted instead.</summary>
    public double[] LevelShift { get; }

    private double Residual(int i) => counts[i] - setup.Mean(response[i]);

    private double[] Slope(PublishedObjective objective, double[] eta, int index, double step) =>
        [.. objective.Respond(NumericalBfgs.Move(eta, index, step)).Select((moved, i) => setup.Contrast * (moved - response[i]) / step)];

    /// <summary>One step of weighted least squares, in which the model may gain any multiple of each of these images.</summary>
    private (double[] Coefficients, double[] Residuals) Refit(double[][] images)
    {
        double[] row = new double[images.Length + 1];
        double[] Row(int i)
        {
            for (int k = 0; k < images.Length; k++)
            {
                row[k] = images[k][i];
            }

            row[^1] = Residual(i);
            return row;
        }

        ScatterMatrix sums = new(row.Length);
        Array.ForEach(used, i => sums.Add(Row(i), 1 / setup.Variance(response[i])));
        double[] coefficients = sums.Regress();
        return (coefficients, [.. counts.Select((_, i) => Residual(i) - FlatMatrix.Dot(coefficients, Row(i)))]);
    }

    /// <summary>Whether the edge, sector by sector, lies further from the outline than noise and the ellipse's size allow.</summary>
    /// <param name="growth">The change of each count as both semi-axes grow by a pixel.</param>
    private bool EdgeDeparts(Outline outline, double[] growth, double[] residuals)
    {
        (double[] pull, double[] information) = (new double[Sectors], new double[Sectors]);
        foreach (int i in used)
        {
            (double u, double v) = outline.ToUnitCircle(setup.Region.X + i % setup.Region.Width, setup.Region.Y + i / setup.Region.Width);
            int sector = (int)((Math.Atan2(v, u) / Math.Tau + 1) * Sectors) % Sectors;
            pull[sector] += growth[i] * residuals[i] / setup.Variance(response[i]);
            information[sector] += growth[i] * growth[i] / setup.Variance(response[i]);
        }

        // Differences of neighbours measure the noise and pass over a smooth misfit.
        double noise = Neighbors(_ => true).Select(pair => Math.Pow(residuals[pair.I] - residuals[pair.J], 2) / (2 * setup.Variance(response[pair.I])))
            .DefaultIfEmpty().Average();
        double excess = pull.Zip(information, (p, weight) => weight > 0 ? p * p / weight : 0).Sum() - 3 * Sectors * Math.Max(1, noise);
        return excess / information.Sum() > Math.Pow(Math.Max(0.1, GreatestDeparture * outline.Radius), 2);
    }

    /// <summary>Whether much is left unexplained on and around the ellipse, as by a hole in it or a slope under it.</summary>
    private bool HasStructure(Outline outline, double blur, double[] residuals)
    {
        Outline near = outline.Grow(2 + 2 * blur + outline.Radius / 2);
        (int I, int J)[] pairs =
            [.. Neighbors(i => near.RelativeRadius(setup.Region.X + i % setup.Region.Width, setup.Region.Y + i / setup.Region.Width) < 1)];
        double mean = pairs.Select(pair => counts[pair.I] - residuals[pair.I]).DefaultIfEmpty().Average();
        double explained = pairs.Sum(pair => Math.Pow(counts[pair.I] - residuals[pair.I] - mean, 2));
        double chance = 4 * Math.Sqrt(pairs.Sum(pair => Math.Pow(residuals[pair.I] * residuals[pair.J], 2)));
        return pairs.Sum(pair => residuals[pair.I] * residuals[pair.J]) - chance > GreatestStructure * explained;
    }

    private IEnumerable<(int I, int J)> Neighbors(Func<int, bool> isWanted) =>
        used.Where(i => (i + 1) % setup.Region.Width != 0 && !double.IsNaN(counts[i + 1]) && isWanted(i)).Select(i => (i, i + 1));
}
