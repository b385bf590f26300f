using CsCheck;
using EllipseFit.Numerics;
using EllipseFit.Tests.Checks;
using MathNet.Numerics.LinearAlgebra;

namespace EllipseFit.Tests.Numerics;

public class CholeskyTests
{
    [Fact]
    public void Solutions_agree_with_MathNet() => Gen.Select(Gen.Int[1, 70], Gen.Int).Always((size, seed) =>
    {
        Matrix<double> root = Matrix<double>.Build.Random(size, 3 * size + 5, seed);
        Matrix<double> matrix = root.TransposeAndMultiply(root) / size;
        double[] factor = matrix.ToRowMajorArray(), solution = root.Column(0).ToArray();
        Assert.True(Cholesky.Factor(factor, size));
        Cholesky.Solve(factor, solution);
        Expect.Close(matrix.Solve(root.Column(0)).ToArray(), solution, 1e-10);
    }, count: 30);

    [Fact]
    public void An_indefinite_matrix_has_no_factor() => Assert.False(Cholesky.Factor([1, 2, 2, 1], 2));

    [Fact]
    public void A_direction_that_is_not_fixed_gets_a_huge_variance()
    {
        double[] factor = new double[4], column = [1, 0];
        Cholesky.FactorSingular([1, 1, 1, 1], factor, 2);
        Cholesky.Solve(factor, column);
        Assert.InRange(column[0], 1e6, 1e9);
    }
}
