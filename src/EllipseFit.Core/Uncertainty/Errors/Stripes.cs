using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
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
    [MethodImpl(Lanes.Warm)]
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
        Span<double> responses = review.Test.GetResponses(Arena.Current, sources), shifts = Arena.Current.RentSpan<double>((columns + grid.Window.Height) * ScoreTest.Width);
        (int first, int end) = (ofColumns > 0 ? 0 : columns, columns + (ofRows > 0 ? grid.Window.Height : 0));
        shifts.Clear();
        for (int i = 0; i < free; i++)
        {
            LineSums sums = new(grid, product.SetToProduct(problem.Model.ColumnOf(review.Indices[i]), weight));
            for (int line = first; line < end; line++)
            {
                FlatMatrix.AddScaled(shifts.Slice(line * ScoreTest.Width, ScoreTest.Width), responses[(i * ScoreTest.Width)..], line < columns ? sums.Columns[line] : sums.Rows[line - columns]);
            }
        }

        for (int line = first; line < end; line++)
        {
            budget.Add(shifts, line, 1, (line < columns ? ofColumns : ofRows) / (review.Misfit * review.Misfit));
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
    private readonly unsafe ref struct LineSums
    {
        [MethodImpl(Lanes.Hot)]
        public LineSums(in TileGrid grid, Strip values)
        {
            (TileGrid tiles, Strip sums) = (grid, Arena.Current.RentStrip(grid.Blocks + grid.Window.Height + 3));
            Floats* columns = sums.Start, rows = columns + tiles.Blocks;
            sums.Values.Clear();
            for (int tile = 0; tile < values.Count; tile++)
            {
                columns[tiles.BlockOf(tile)] += values[tile];
                rows[tiles.RowOf(tile)] += values[tile];
            }

            for (int row = 0; row < tiles.Window.Height; row += 4)
            {
                Lanes.Sums(rows[row], rows[row + 1], rows[row + 2], rows[row + 3]).Store((float*)rows + row);
            }

            Columns = new(columns, tiles.Blocks * Lanes.Width);
            Rows = new(rows, tiles.Window.Height);
        }

        public Span<float> Columns { get; }

        public Span<float> Rows { get; }
    }
}
