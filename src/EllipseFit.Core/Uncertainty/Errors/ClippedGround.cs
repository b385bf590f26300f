using System.Numerics;
using EllipseFit.Estimation;
using EllipseFit.Numerics;

namespace EllipseFit.Uncertainty;

/// <summary>A level below a clipped black shows only in how often its noise reaches the limit, so it is as doubtful as that noise is.</summary>
internal static class ClippedGround
{
    // The noise down there is extrapolated from brighter pixels, and taken as normal where it is skewed.
    private const float NoiseError = 0.3f;

    /// <param name="limit">The working value below which pixels are clipped.</param>
    public static void AddTo(ErrorBudget budget, PatchProblem problem, Review review, ReadOnlySpan<double> sources, double limit)
    {
        Span<double> responses = review.Test.GetResponses(Arena.Current, sources), shift = stackalloc double[Reported.Count];
        for (int i = 0; i < review.Test.Free; i++)
        {
            (Strip column, Floats sum) = (problem.Model.ColumnOf(review.Indices[i]), default);
            for (int tile = 0; tile < column.Count; tile++)
            {
                sum += problem.Likelihood.Weight[tile] * column[tile] * Lanes.Max(Lanes.All(limit) - problem.Model.Mean[tile], Floats.Zero);
            }

            FlatMatrix.AddScaled(shift, responses[(i * ScoreTest.Width)..], NoiseError * Vector.Sum(sum) / review.Misfit);
        }

        // That doubt is in proportion to the depth, so it has no say in whether there is any.
        shift[Reported.Background] = 0;
        budget.Add(shift, 1);
    }
}
