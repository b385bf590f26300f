using System.Runtime.CompilerServices;

namespace EllipseFit.Numerics;

/// <summary>Symmetric positive-definite systems in place. MathNet's matrices allocate, which the solver's loop cannot afford.</summary>
internal static unsafe class Cholesky
{
    /// <summary>Overwrites the lower triangle with L, holding the reciprocals of its diagonal. False if the matrix is not positive definite.</summary>
    [MethodImpl(Lanes.Hot)]
    public static bool Factor(Span<double> matrix, int size)
    {
        fixed (double* first = matrix[..(size * size)])
        {
            // Column by column, so that the sums of a column do not wait for each other.
            double* end = first + size * size, known = first;
            for (int j = 0; j < size; j++, known += size)
            {
                double diagonal = Subtract(known[j], known, known, j);
                if (!(diagonal > 0 && diagonal < double.PositiveInfinity))
                {
                    return false;
                }

                double reciprocal = known[j] = 1 / Math.Sqrt(diagonal);
                double* row = known + size;
                for (; row + 3 * size < end; row += 4 * size)
                {
                    double* second = row + size, third = second + size, fourth = third + size;
                    (double a, double b, double c, double d) = (row[j], second[j], third[j], fourth[j]);
                    for (nint k = 0; k < j; k++)
                    {
                        double shared = known[k];
                        (a, b, c, d) = (a - shared * row[k], b - shared * second[k], c - shared * third[k], d - shared * fourth[k]);
                    }

                    (row[j], second[j], third[j], fourth[j]) = (a * reciprocal, b * reciprocal, c * reciprocal, d * reciprocal);
                }

                for (; row < end; row += size)
                {
                    row[j] = Subtract(row[j], known, row, j) * reciprocal;
                }
            }
        }

        return true;
    }

    /// <summary>Factors a copy of a matrix that was summed in single precision. A direction that it does not fix gets a huge variance.</summary>
    [MethodImpl(Lanes.Warm)]
    public static void FactorSingular(ReadOnlySpan<double> matrix, Span<double> factor, int size)
    {
        for (double ridge = 1e-8; ridge < 1; ridge *= 30)
        {
            matrix[..(size * size)].CopyTo(factor);
            for (int i = 0; i < size; i++)
            {
                factor[i * size + i] = factor[i * size + i] * (1 + ridge) + 1e-30;
            }

            if (Factor(factor, size))
            {
                return;
            }
        }

        factor.Fill(double.NaN);
    }

    /// <summary>Overwrites b with the x of L·x = b.</summary>
    [MethodImpl(Lanes.Hot)]
    public static void SolveLower(ReadOnlySpan<double> factor, Span<double> vector)
    {
        int size = vector.Length;
        for (int i = 0; i < size; i++)
        {
            vector[i] = Subtract(vector[i], factor.Slice(i * size, i), vector) * factor[i * size + i];
        }
    }

    /// <summary>Overwrites b with the x of L·Lᵀ·x = b.</summary>
    [MethodImpl(Lanes.Hot)]
    public static void Solve(ReadOnlySpan<double> factor, Span<double> vector)
    {
        int size = vector.Length;
        SolveLower(factor, vector);
        for (int i = size - 1; i >= 0; i--)
        {
            double value = vector[i] *= factor[i * size + i];
            for (int k = 0; k < i; k++)
            {
                vector[k] -= factor[i * size + k] * value;
            }
        }
    }

    /// <summary>A value less the products of some numbers with the first of others.</summary>
    [MethodImpl(Lanes.Inline)]
    private static double Subtract(double value, ReadOnlySpan<double> numbers, ReadOnlySpan<double> others)
    {
        fixed (double* first = numbers, second = others[..numbers.Length])
        {
            return Subtract(value, first, second, numbers.Length);
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static double Subtract(double value, double* numbers, double* others, nint count)
    {
        for (nint k = 0; k < count; k++)
        {
            value -= numbers[k] * others[k];
        }

        return value;
    }
}
