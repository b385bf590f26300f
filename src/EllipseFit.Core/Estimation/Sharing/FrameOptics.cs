using EllipseFit.Numerics;
using EllipseFit.Optics;
using EllipseFit.Uncertainty;

namespace EllipseFit.Estimation;

/// <summary>The shape of blur that a frame's objects share, each with its own width.</summary>
/// <param name="IsSettled">False until they have been asked, while none may take optics or an interior of its own.</param>
internal sealed record FrameOptics(double[] Shape, bool IsSettled)
{
    // Misfit that no block explains is much the same in all objects, so however many have it they count as this many.
    private const double MostWithMisfit = 6;

    // So many fits show what a step would do to all.
    private const int Sampled = 256;

    // So many are added up at a time, however many threads there are.
    private const int Lot = 512;

    public static FrameOptics Unknown { get; } = new(PointSpread.PlainShape, IsSettled: false);

    /// <summary>The share of the way to the rival tone curve that the errors will count.</summary>
    public double ToneDoubt { get; init; }

    private static int Size => PointSpread.PlainShape.Length;

    /// <summary>One scoring step for the shape, from fits that held it where it is.</summary>
    /// <returns>A better shape if the step matters, and the independent errors of the shape as it stands.</returns>
    public (double[]? Better, List<double[]> Doubts) Judge(Solution[] solutions, Workers workers = default)
    {
        using Arena.Scope scope = Arena.Current.Open();
        Testimony[] lots = workers.Map((solutions.Length + Lot - 1) / Lot, lot => new Testimony(solutions.AsSpan(lot * Lot, Math.Min(Lot, solutions.Length - lot * Lot))));
        List<Solution> witnesses = Workers.Join(Array.ConvertAll(lots, lot => lot.Witnesses));
        (double[] information, double[] gradient, double[] sources) = (new double[Size * Size], new double[Size], new double[Size * ScoreTest.Width]);
        double discount = witnesses.Count == 0 ? 0 : Quantiles.Select<double>([.. Workers.Join(Array.ConvertAll(lots, lot => lot.Discounts))], witnesses.Count / 2);
        double share = discount > 1.5 ? Math.Min(MostWithMisfit / witnesses.Count, 1) : 1;
        foreach (Testimony lot in lots)
        {
            FlatMatrix.AddScaled(information, lot.Information, share);
            FlatMatrix.AddScaled(gradient, lot.Gradient, share);
        }

        double edgeWidth = witnesses.Count == 0 ? 1 : lots.Sum(lot => lot.EdgeWidths) / witnesses.Count;
        OpticsPrior[] priors = [.. OpticsPart.All.SelectMany(part => Enumerable.Range(0, part.Size).Select(i => part.PriorOf(i, edgeWidth)))];
        for (int i = 0; i < Size; i++)
        {
            double weight = 1 / (priors[i].Spread * priors[i].Spread);
            (information[i * Size + i], gradient[i], sources[i * ScoreTest.Width + i]) = (information[i * Size + i] + weight, gradient[i] - weight * (Shape[i] - priors[i].Plain), 1);
        }

        ScoreTest test = new(Arena.Current, information, gradient, 0, [.. OpticsPart.All.Select(part => new Block(part.Name, part.Offset, part.Size, BlockRule.Usual))]);
        test.ToSources(sources);
        (double[] better, List<double[]> doubts, bool matters) = ([.. Shape], [], false);
        foreach ((BlockScore score, OpticsPart part) in test.Scores.Zip(OpticsPart.All))
        {
            double[] step = new double[Size];
            test.GetShift(sources, score, step);
            double belief = part.IsPlain(Shape) ? score.Belief : 1, weight = double.Lerp(score.Block.Rule.Doubt, 1, belief);
            doubts.Add(Array.ConvertAll(step, value => value * Math.Sqrt(belief)));
            doubts.AddRange(sources.Chunk(ScoreTest.Width).Skip(score.Row).Take(part.Size).Select(source => Array.ConvertAll(source[..Size], value => value * Math.Sqrt(weight))));
            if (belief == 1)
            {
                matters |= score.ChiSquare > 1 && Matters(witnesses, score.ChiSquare / share / lots.Sum(lot => lot.EdgeChiSquare), step, discount);
                FlatMatrix.AddScaled(better.AsSpan(part.Offset, part.Size), step.AsSpan(part.Offset), 1);
            }
        }

        better = [.. better.Select((value, i) => Math.Clamp(value, priors[i].Lowest, priors[i].Highest))];
        return (matters && PointSpread.Exists([1, .. better]) ? better : null, doubts);
    }

    /// <summary>Adds the errors of the shape to a fit's own.</summary>
    public static Solution Widen(Solution solution, List<double[]> doubts)
    {
        if (solution.Evidence?.Optics is not OpticsEvidence own)
        {
            return solution;
        }

        ErrorBudget budget = new();
        Span<double> shift = stackalloc double[Reported.Count];
        foreach (double[] doubt in doubts)
        {
            own.Follow(doubt, shift);
            budget.Add(shift, 1);
        }

        return solution with { Estimate = budget.Widen(solution.Estimate) };
    }

    /// <param name="explained">The share of the edges' χ² that the step would explain.</param>
    private bool Matters(List<Solution> witnesses, double explained, double[] step, double discount)
    {
        double[] shift = new double[Reported.Count];
        (double moved, int every, int count) = (0, 1 + witnesses.Count / Sampled, 0);
        foreach (Solution witness in witnesses.Where((_, i) => i % every == 0))
        {
            witness.Evidence!.Optics!.Value.Follow(step, shift);
            moved += ErrorBudget.InErrors(shift, witness.Estimate.Covariance, witness.Evidence.ByTone, FrameTone.DoubtOf(witness, ToneDoubt));
            count++;
        }

        return Review.Matters(moved / count, explained, ToneDoubt > 0 ? double.PositiveInfinity : discount);
    }

    /// <summary>What those of some fits say that are witnesses, added up.</summary>
    private sealed class Testimony
    {
        public Testimony(ReadOnlySpan<Solution> solutions)
        {
            foreach (Solution solution in solutions)
            {
                if (solution is not { Estimate.IsUsable: true, Evidence: { Optics: { IsWitness: true } own, WantsInterior: false } evidence })
                {
                    continue;
                }

                Witnesses.Add(solution);
                Discounts.Add(evidence.Discount);
                (EdgeWidths, EdgeChiSquare) = (EdgeWidths + solution.Answer.EdgeWidth, EdgeChiSquare + evidence.EdgeChiSquare);
                for (int i = 0; i < Size; i++)
                {
                    Gradient[i] += own.Gradient(i);
                    for (int j = 0; j <= i; j++)
                    {
                        Information[i * Size + j] += own.Information(i, j);
                    }
                }
            }
        }

        public List<Solution> Witnesses { get; } = [];

        public List<double> Discounts { get; } = [];

        /// <summary>Its lower triangle.</summary>
        public double[] Information { get; } = new double[Size * Size];

        public double[] Gradient { get; } = new double[Size];

        public double EdgeWidths { get; }

        public double EdgeChiSquare { get; }
    }
}
