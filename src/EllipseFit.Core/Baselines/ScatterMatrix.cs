using MathNet.Numerics.LinearAlgebra;

namespace EllipseFit.Baselines;

/// <summary>The weighted sum of rows' outer products: the normal equations of a least-squares problem.</summary>
internal sealed class ScatterMatrix(int size)
{
    private readonly double[] sums = new double[size * size];

    public void Add(ReadOnlySpan<double> row, double weight)
    {
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
            {
                sums[i * size + j] += weight * row[i] * row[j];
            }
        }
    }

    public Matrix<double> ToMatrix() => Matrix<double>.Build.DenseOfRowMajor(size, size, sums);

    /// <summary>The coefficients that best give each row's last entry from its others; 0 along any direction that the rows leave open.</summary>
    public double[] Regress()
    {
        if (!sums.All(double.IsFinite))
        {
            return [.. Enumerable.Repeat(double.NaN, size - 1)];
        }

        int last = size - 1;
        Vector<double> scale = Vector<double>.Build.Dense(last, i => sums[i * size + i] > 0 ? 1 / Math.Sqrt(sums[i * size + i]) : 0);
        Matrix<double> normal = Matrix<double>.Build.Dense(last, last, (i, j) => sums[i * size + j] * scale[i] * scale[j] + (i == j ? 1e-12 : 0));
        return [.. normal.Solve(scale.MapIndexed((i, factor) => factor * sums[i * size + last])).PointwiseMultiply(scale)];
    }
}
