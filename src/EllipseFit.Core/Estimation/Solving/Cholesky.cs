using System.Runtime.CompilerServices;
using EllipseFit.Optics.Vectorized;

namespace EllipseFit.Estimation.Solving;

/// <summary>Symmetric positive-definite systems in place. MathNet's matrices allocate, which the solver's loop cannot afford.</summary>
internal static class Cholesky
{
    /// <summary>Overwrites the lower triangle with L, holding the reciprocals of its diagonal. False if the matrix is not positive definite.</summary>
    [MethodImpl(Lanes.Hot)]
    public static bool Factor(Span<double> matrix, int size)
    {
        for (int i = 0; i < size; i++)
        {
            Span<double> row = matrix.Slice(i * size, i + 1);
            for (int j = 0; j <= i; j++)
            {
                Span<double> other = matrix.Slice(j * size, j + 1);
                double sum = row[j];
                for (int k = 0; k < j; k++)
                {
                    sum -= row[k] * other[k];
                }

                if (i == j && !(sum > 0 && sum < double.PositiveInfinity))
                {
                    return false;
                }

                row[j] = i == j ? 1 / Math.Sqrt(sum) : sum * other[j];
            }
        }

        return true;
    }

    /// <summary>Overwrites b with the x of L·Lᵀ·x = b.</summary>
    [MethodImpl(Lanes.Hot)]
    public static void Solve(ReadOnlySpan<double> factor, Span<double> vector)
    {
        int size = vector.Length;
        for (int i = 0; i < size; i++)
        {
            double sum = vector[i];
            for (int k = 0; k < i; k++)
            {
                sum -= factor[i * size + k] * vector[k];
            }

            vector[i] = sum * factor[i * size + i];
        }

        for (int i = size - 1; i >= 0; i--)
        {
            double value = vector[i] *= factor[i * size + i];
            for (int k = 0; k < i; k++)
            {
                vector[k] -= factor[i * size + k] * value;
            }
        }
    }

    /// <summary>The inverse of a matrix summed in single precision. A direction that it does not fix gets a huge variance.</summary>
    [MethodImpl(Lanes.Hot)]
    public static double[] Invert(ReadOnlySpan<double> matrix, int size)
    {
        double[] inverse = new double[size * size];
        Span<double> factor = size <= 16 ? stackalloc double[size * size] : new double[size * size];
        for (double ridge = 1e-8; ridge < 1; ridge *= 30)
        {
            matrix[..(size * size)].CopyTo(factor);
            for (int i = 0; i < size; i++)
            {
                factor[i * size + i] = factor[i * size + i] * (1 + ridge) + 1e-30;
            }

            if (Factor(factor, size))
            {
                for (int i = 0; i < size; i++)
                {
                    inverse[i * size + i] = 1;
                    Solve(factor, inverse.AsSpan(i * size, size));
                }

                return inverse;
            }
        }

        Array.Fill(inverse, double.NaN);
        return inverse;
    }
}
