using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Estimation;
using EllipseFit.Numerics;
using EllipseFit.Optics.Vectorized;

namespace EllipseFit.Uncertainty;

/// <summary>A sensor's columns, or its rows, each have an offset of their own, which no number of pixels along them averages away.</summary>
internal static class Stripes
{
    /// <summary>Adds what such offsets do to the reported quantities, if the residuals show any.</summary>
    /// <param name="sources">The test's sources of error for those quantities.</param>
    /// <param name="baseline">The factor by which the errors already allow for noise that is correlated in every direction.</param>
    [MethodImpl(Lanes.Hot)]
    public static void AddTo(ErrorBudget budget, PatchProblem problem, Review review, ReadOnlySpan<double> sources, double baseline)
    {
        using Arena.Scope scope = Arena.Current.Open();
        (TileGrid grid, Strip weight) = (problem.Patch.Grid, problem.Likelihood.Weight);
        LineSums scores = new(grid, problem.Likelihood.Score), weights = new(grid, weight);
        (double ofColumns, double ofRows) = (Variance(scores.Columns, weights.Columns, baseline), Variance(scores.Rows, weights.Rows, baseline));
        if (!(ofColumns + ofRows > 0))
        {
            return;
        }

        (int free, int columns, Strip product) = (review.Test.Free, scores.Columns.Length, Arena.Current.RentStrip(grid.Count));
        Span<double> pulls = Arena.Current.RentSpan<double>((columns + grid.Window.Height) * free), shift = stackalloc double[Reported.Count];
        for (int i = 0; i < free; i++)
        {
            Strip column = problem.Model.ColumnOf(review.Indices[i]);
            for (int tile = 0; tile < grid.Count; tile++)
            {
                product[tile] = column[tile] * weight[tile];
            }

            LineSums sums = new(grid, product);
            for (int line = 0; line < pulls.Length / free; line++)
            {
                pulls[line * free + i] = (line < columns ? sums.Columns[line] : sums.Rows[line - columns]) / review.Misfit;
            }
        }

        for (int line = ofColumns > 0 ? 0 : columns; line < (ofRows > 0 ? pulls.Length / free : columns); line++)
        {
            review.Test.GetResponse(sources, pulls.Slice(line * free, free), shift);
            budget.Add(shift, line < columns ? ofColumns : ofRows);
        }
    }

    /// <summary>Of the lines' offsets. It is believed from two deviations above what noise gives, and in full from three.</summary>
    [MethodImpl(Lanes.Hot)]
    private static double Variance(ReadOnlySpan<float> scores, ReadOnlySpan<float> weights, double baseline)
    {
        (float chiSquare, float total, int lines) = (0, 0, 0);
        for (int line = 0; line < scores.Length; line++)
        {
            (chiSquare, total, lines) = weights[line] > 0 ? (chiSquare + scores[line] * scores[line] / weights[line], total + weights[line], lines + 1) : (chiSquare, total, lines);
        }

        // The fit itself has taken up about three lines' worth.
        double freedom = Math.Max(lines - 3, 1), excess = chiSquare / freedom - baseline;
        return excess * Math.Clamp(excess / (baseline * Math.Sqrt(2 / freedom)) - 2, 0, 1) * lines / total;
    }

    /// <summary>A strip's sums along each column and each row of the window, in the arena.</summary>
    private readonly ref struct LineSums
    {
        [MethodImpl(Lanes.Hot)]
        public LineSums(in TileGrid grid, Strip values)
        {
            Strip columns = Arena.Current.RentStrip(grid.Blocks);
            columns.Values.Clear();
            Columns = columns.Values;
            Rows = Arena.Current.RentSpan<float>(grid.Window.Height);
            for (int row = 0, tile = 0; row < Rows.Length; row++)
            {
                Floats sum = default;
                for (; tile < grid.Count && grid.RowOf(tile) == row; tile++)
                {
                    columns[grid.BlockOf(tile)] += values[tile];
                    sum += values[tile];
                }

                Rows[row] = Vector.Sum(sum);
            }
        }

        public Span<float> Columns { get; }

        public Span<float> Rows { get; }
    }
}
