using System.Runtime.CompilerServices;

namespace EllipseFit.Numerics;

/// <summary>A negative log-likelihood over some free parameters, which stands at a current point.</summary>
internal interface IScoringProblem
{
    int Size { get; }

    /// <summary>In squared standard errors, summed over all parameters: what may be left once the last step is taken.</summary>
    double Tolerance { get; }

    /// <summary>How much the cost may jitter through rounding and quadrature alone.</summary>
    double Roughness { get; }

    /// <summary>Whether the last <see cref="Linearize"/> only extrapolated its cost, which no true one may match. After a failed try it evaluates.</summary>
    bool IsCostRough { get; }

    /// <summary>False once the current point has left the ground on which the cost means anything.</summary>
    bool IsInRange { get; }

    /// <summary>The cost at the current point, with the information, the gradient of the log-likelihood and the limits of a step.</summary>
    double Linearize(Span<double> information, Span<double> gradient, Span<double> lowest, Span<double> highest);

    /// <summary>The cost a step away, or infinity where that is no valid point.</summary>
    double Try(ReadOnlySpan<double> step);

    /// <summary>Moves to the point last tried.</summary>
    void Accept();

    /// <summary>Takes a last step, too small to be worth an evaluation.</summary>
    void Finish(ReadOnlySpan<double> step);
}

internal enum Termination
{
    Converged,
    LeftRange,
    GaveUp,
}

/// <summary>Fisher scoring with Levenberg–Marquardt damping and bounds.</summary>
internal static class FisherScoring
{
    // In tolerances: the largest last step that is taken on trust.
    private const double LargestUncheckedStep = 100;

    [MethodImpl(Lanes.Warm)]
    public static Termination Minimize(IScoringProblem problem, int limit, ref int iterations, CancellationToken cancellation)
    {
        int size = problem.Size;
        Span<double> work = size <= 24 ? stackalloc double[size * (2 * size + 5)] : new double[size * (2 * size + 5)];
        Span<double> gradient = work[..size], lowest = work.Slice(size, size), highest = work.Slice(2 * size, size);
        Span<double> step = work.Slice(3 * size, size), last = work.Slice(4 * size, size), factor = work.Slice(5 * size, size * size), information = work[^(size * size)..];
        double cost = problem.Linearize(information, gradient, lowest, highest);
        (double damping, double previous) = (0, 0);
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            double tolerance = problem.Tolerance;
            double decrement = Step(information, gradient, lowest, highest, 0, factor, step);

            // The error shrinks by about the same ratio at each step, which foretells what this one will leave.
            if (decrement < tolerance || (decrement < LargestUncheckedStep * tolerance && decrement * decrement < tolerance * previous))
            {
                problem.Finish(step);
                iterations++;
                return Termination.Converged;
            }

            // Weights that follow the answer can swing it to and fro for ever, about a point half way.
            if (previous > 0 && decrement < LargestUncheckedStep * tolerance && FlatMatrix.Dot(gradient, last) < -0.5 * previous && decrement < 2 * previous)
            {
                foreach (ref double part in step)
                {
                    part /= 2;
                }

                problem.Finish(step);
                iterations++;
                return Termination.Converged;
            }

            (double gain, double predicted, double longest) = (0, 0, double.PositiveInfinity);
            do
            {
                predicted = (damping > 0 ? Step(information, gradient, lowest, highest, damping, factor, step) : decrement) / 2;
                if (iterations >= limit || damping > 1e4 || predicted < tolerance / 20)
                {
                    // No step helps any more; that is convergence if the full one was within the errors.
                    return decrement < LargestUncheckedStep * tolerance ? Termination.Converged : Termination.GaveUp;
                }

                // Light damping hardly changes a step that the data fix well, and one that has failed is not worth a second try.
                double length = FlatMatrix.Variance(step, information);
                if (length > longest)
                {
                    damping *= 4;
                    continue;
                }

                cancellation.ThrowIfCancellationRequested();
                (iterations, longest) = (iterations + 1, double.IsFinite(predicted) ? 0.6 * length : longest);
                gain = double.IsFinite(predicted) ? cost - problem.Try(step) : double.NegativeInfinity;
                bool isPoor = !(gain > 0.25 * predicted);
                damping = isPoor ? Math.Max(8 * damping, 0.02) : gain < 0.6 * predicted ? damping : damping > 1e-3 ? damping / 6 : 0;
                if (problem.IsCostRough && !(gain > -problem.Roughness))
                {
                    cost = problem.Linearize(information, gradient, lowest, highest);
                }
            }
            while (!(gain > -problem.Roughness));

            problem.Accept();
            step.CopyTo(last);
            cost = problem.Linearize(information, gradient, lowest, highest);
            previous = damping > 0 ? 0 : decrement;
            if (!problem.IsInRange)
            {
                return Termination.LeftRange;
            }
        }
    }

    /// <summary>Solves for a step within its limits, and returns twice the fall in cost that it promises.</summary>
    [MethodImpl(Lanes.Warm)]
    private static double Step(
        ReadOnlySpan<double> information, ReadOnlySpan<double> gradient, ReadOnlySpan<double> lowest, ReadOnlySpan<double> highest, double damping, Span<double> factor, Span<double> step)
    {
        const double Stiff = 1e12;
        int size = step.Length;
        Span<double> held = size <= 16 ? stackalloc double[size] : new double[size];
        held.Fill(double.NaN);
        for (bool again = true; again;)
        {
            information[..(size * size)].CopyTo(factor);
            for (int i = 0; i < size; i++)
            {
                // A parameter that ran past its limit is pinned there by a stiff spring.
                ref double diagonal = ref factor[i * size + i];
                diagonal = (diagonal + 1e-30) * (double.IsNaN(held[i]) ? 1 + damping + 1e-6 : Stiff);
                step[i] = double.IsNaN(held[i]) ? gradient[i] : diagonal * held[i];
            }

            if (!Cholesky.Factor(factor, size))
            {
                return double.PositiveInfinity;
            }

            Cholesky.Solve(factor, step);
            again = false;
            for (int i = 0; i < size; i++)
            {
                if (double.IsNaN(held[i]) && (step[i] < lowest[i] || step[i] > highest[i]))
                {
                    (held[i], again) = (step[i] < lowest[i] ? lowest[i] : highest[i], true);
                }

                step[i] = double.IsNaN(held[i]) ? step[i] : held[i];
            }
        }

        return Math.Abs(2 * FlatMatrix.Dot(gradient, step) - FlatMatrix.Variance(step, information));
    }
}
