using System.Numerics;
using System.Runtime.CompilerServices;

namespace EllipseFit.Numerics;

/// <summary>Small row-major matrices in spans, for the paths where MathNet's allocations would dominate.</summary>
internal static class FlatMatrix
{
    /// <summary>J·C·Jᵀ for a square C of the given size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Propagate(ReadOnlySpan<double> jacobian, ReadOnlySpan<double> covariance, int size)
    {
        int rows = jacobian.Length / size;
        double[] result = new double[rows * rows];
        Span<double> product = size <= 64 ? stackalloc double[size] : new double[size];
        for (int i = 0; i < rows; i++)
        {
            for (int k = 0; k < size; k++)
            {
                product[k] = Dot(jacobian.Slice(i * size, size), covariance.Slice(k * size, size));
            }

            for (int j = 0; j <= i; j++)
            {
                result[i * rows + j] = result[j * rows + i] = Dot(product, jacobian.Slice(j * size, size));
            }
        }

        return result;
    }

    /// <summary>gᵀ·C·g: the variance of a function with the gradient g.</summary>
    public static double Variance(ReadOnlySpan<double> gradient, ReadOnlySpan<double> covariance)
    {
        double sum = 0;
        for (int i = 0; i < gradient.Length; i++)
        {
            sum += gradient[i] * Dot(gradient, covariance.Slice(i * gradient.Length, gradient.Length));
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double sum = 0;
        for (int i = 0; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Span<double> sum, ReadOnlySpan<double> values, double factor)
    {
        int i = 0;
        for (values = values[..sum.Length]; i <= sum.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            (Vector.LoadUnsafe(ref sum[i]) + Vector.LoadUnsafe(in values[i]) * factor).StoreUnsafe(ref sum[i]);
        }

        for (; i < sum.Length; i++)
        {
            sum[i] += factor * values[i];
        }
    }

    public static double[][] ToRows(double[] values, int width) => width > 0 ? [.. values.Chunk(width)] : [];
}
