using CsCheck;
using EllipseFit.Estimation;
using EllipseFit.Numerics;
using EllipseFit.Tests.Checks;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace EllipseFit.Tests.Estimation;

public class ScoreTestTests
{
    [Fact]
    public void A_block_s_score_is_what_freeing_it_gains_in_a_linear_problem() => Gen.Select(Gen.Int[1, 9], Gen.Int[1, 4], Gen.Int[1, 4], Gen.Int).Always((free, first, second, seed) =>
    {
        int size = free + first + second;
        Normal normal = new(new Random(seed));
        (Matrix<double> design, Vector<double> data) = (Matrix<double>.Build.Random(60, size, normal), Vector<double>.Build.Random(60, normal));
        Vector<double> Residuals(int columns) => design.SubMatrix(0, 60, 0, columns) is var part ? data - part * part.Solve(data) : data;
        double ChiSquare(int columns) => Residuals(columns) * Residuals(columns);

        using Arena.Scope scope = Arena.Current.Open();
        Block[] held = [new("First", free, first, BlockRule.Usual), new("Second", free + first, second, BlockRule.Rare)];
        ScoreTest test = new(Arena.Current, design.TransposeThisAndMultiply(design).ToRowMajorArray(), (Residuals(free) * design).ToArray(), free, held);
        Expect.Close([ChiSquare(free) - ChiSquare(free + first), ChiSquare(free + first) - ChiSquare(size)], [.. test.Scores.Select(score => score.ChiSquare)], 1e-5);
    });

    [Fact]
    public void The_responses_to_a_pull_are_the_derivatives_through_the_inverse_information() => Gen.Select(Gen.Int[1, 9], Gen.Int).Always((free, seed) =>
    {
        Normal normal = new(new Random(seed));
        (Matrix<double> design, Matrix<double> slopes) = (Matrix<double>.Build.Random(60, free, normal), Matrix<double>.Build.Random(free, ScoreTest.Width, normal));
        using Arena.Scope scope = Arena.Current.Open();
        ScoreTest test = new(Arena.Current, design.TransposeThisAndMultiply(design).ToRowMajorArray(), new double[free], free, []);
        double[] sources = slopes.ToRowMajorArray();
        test.ToSources(sources);
        Expect.Close(design.TransposeThisAndMultiply(design).Solve(slopes).ToRowMajorArray(), test.GetResponses(Arena.Current, sources).ToArray(), 1e-7);
    });

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(6)]
    public void Noise_calls_for_a_usual_block_in_about_one_fit_of_a_hundred(int size)
    {
        Block block = new("Any", 0, size, BlockRule.Usual);
        Assert.False(BlockScore.Of(block, 0, ChiSquared.InvCDF(size, 0.985), 1).IsCalled);
        Assert.True(BlockScore.Of(block, 0, ChiSquared.InvCDF(size, 0.993), 1).IsCalled);
    }
}
