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
        Add(budget, problem, review, sources, baseline, isRows: false);
        Add(budget, problem, review, sources, baseline, isRows: true);
    }

    [MethodImpl(Lanes.Hot)]
    private static void Add(ErrorBudget budget, PatchProblem problem, Review review, ReadOnlySpan<double> sources, double baseline, bool isRows)
    {
        using Arena.Scope scope = Arena.Current.Open();
        (TileGrid grid, Strip weight) = (problem.Patch.Grid, problem.Likelihood.Weight);
        Span<float> scores = Sum(grid, problem.Likelihood.Score, problem.Patch.Use, isRows), weights = Sum(grid, weight, problem.Patch.Use, isRows);
        (double chiSquare, double total, int lines) = (0, 0, 0);
        for (int line = 0; line < scores.Length; line++)
        {
            (chiSquare, total, lines) = weights[line] > 0 ? (chiSquare + scores[line] * scores[line] / weights[line], total + weights[line], lines + 1) : (chiSquare, total, lines);
        }

        // The fit itself has taken up about four lines' worth. Noise alone passes one deviation in one fit of six, by little.
        double freedom = Math.Max(lines - 4, 1), excess = chiSquare / freedom - baseline;
        double variance = excess * Math.Clamp(excess / (baseline * Math.Sqrt(2 / freedom)) - 1, 0, 1) * lines / total;
        if (!(variance > 0))
        {
            return;
        }

        int free = review.Test.Free;
        Span<double> pulls = Arena.Current.RentSpan<double>(scores.Length * free), shift = stackalloc double[Reported.Count];
        for (int i = 0; i < free; i++)
        {
            Span<float> sums = Sum(grid, problem.Model.ColumnOf(review.Indices[i]), weight, isRows);
            for (int line = 0; line < sums.Length; line++)
            {
                pulls[line * free + i] = sums[line] / review.Misfit;
            }
        }

        for (int line = 0; line < scores.Length; line++)
        {
            review.Test.GetResponse(sources, pulls.Slice(line * free, free), shift);
            budget.Add(shift, variance);
        }
    }

    /// <summary>The products of two strips, summed along each column or each row.</summary>
    [MethodImpl(Lanes.Hot)]
    private static Span<float> Sum(in TileGrid grid, Strip first, Strip second, bool isRows)
    {
        Strip sums = Arena.Current.RentStrip(isRows ? grid.Window.Height : grid.Blocks);
        sums.Values.Clear();
        for (int tile = 0; tile < grid.Count; tile++)
        {
            ref Floats sum = ref sums[isRows ? grid.RowOf(tile) : grid.BlockOf(tile)];
            sum = Lanes.MulAdd(first[tile], second[tile], sum);
        }

        Span<float> values = sums.Values;
        for (int row = 0; isRows && row < sums.Count; row++)
        {
            values[row] = Vector.Sum(sums[row]);
        }

        return isRows ? values[..sums.Count] : values;
    }
}
