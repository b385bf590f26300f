namespace EllipseFit.Tracking;

/// <summary>
/// How far objects move in one step: a mixture of round Gaussians on a ladder of widths, so that stuck and lively objects
/// can share a film. Variances grow with time, as in diffusion.
/// </summary>
internal sealed class StepLengths
{
    private const int MostRungs = 28;

    private readonly double[] variances;
    private readonly double[] weights;

    private StepLengths(double[] variances, double[] weights) => (this.variances, this.weights) = (variances, weights);

    public double Widest => Math.Sqrt(variances[0]);

    /// <summary>Every width between two limits is as likely as any other.</summary>
    public static StepLengths Vague(double narrowest, double widest)
    {
        int rungs = (int)Math.Clamp(2 + 2 * Math.Log2(widest / narrowest), 3, MostRungs);
        return new([.. Enumerable.Range(0, rungs).Select(rung => Math.ScaleB(widest * widest, -rung))], [.. Enumerable.Repeat(1.0 / rungs, rungs)]);
    }

    /// <summary>Per area, at a squared distance.</summary>
    public double Density(double square, double steps)
    {
        double sum = 0;
        for (int rung = 0; rung < variances.Length && square < 60 * steps * variances[rung]; rung++)
        {
            sum += Part(rung, square / steps);
        }

        return sum / steps;
    }

    /// <summary>The mixture that explains some links, by expectation and maximisation.</summary>
    /// <param name="links">Each one's squared length over its steps, and the chance that it is right.</param>
    public StepLengths Learn(IReadOnlyList<(double Square, double Trust)> links)
    {
        const int Rounds = 8;
        StepLengths lengths = this;
        for (int round = 0; round < Rounds && links.Count > 0; round++)
        {
            lengths = lengths.Improve(links);
        }

        return lengths;
    }

    private StepLengths Improve(IReadOnlyList<(double Square, double Trust)> links)
    {
        (double[] counts, double[] parts) = (new double[weights.Length], new double[weights.Length]);
        foreach ((double square, double trust) in links)
        {
            double sum = double.Epsilon;
            for (int rung = 0; rung < parts.Length; rung++)
            {
                sum += parts[rung] = Part(rung, square);
            }

            for (int rung = 0; rung < parts.Length; rung++)
            {
                counts[rung] += trust * parts[rung] / sum;
            }
        }

        // One link alone must not vouch for its own length. Each rung passes a little to the wider ones, for steps that the sample lacks.
        (double total, double tail) = (counts.Sum(), 0);
        for (int rung = counts.Length - 1; rung >= 0; rung--)
        {
            double count = counts[rung] * counts[rung] / (counts[rung] + 0.5);
            (counts[rung], tail) = (count + tail + 1e-12, (tail + count / (total + 1)) / 3);
        }

        total = counts.Sum();
        return new(variances, Array.ConvertAll(counts, count => count / total));
    }

    private double Part(int rung, double square) => weights[rung] * Math.Exp(-square / (2 * variances[rung])) / (Math.Tau * variances[rung]);
}
