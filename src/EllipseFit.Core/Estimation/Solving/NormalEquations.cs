using System.Numerics;
using System.Runtime.CompilerServices;
using EllipseFit.Optics.Vectorized;

namespace EllipseFit.Estimation.Solving;

/// <summary>Sums JᵀWJ and Jᵀs over the pixels.</summary>
internal static unsafe class NormalEquations
{
    // Single-precision sums stay short, and their strips stay in the cache.
    private const int Chunk = 128;

    [MethodImpl(Lanes.Hot)]
    public static void Accumulate(ReadOnlySpan<Strip> columns, Strip score, Strip weight, Span<double> information, Span<double> gradient)
    {
        int size = columns.Length;
        information[..(size * size)].Clear();
        gradient[..size].Clear();
        Span<float> sums = stackalloc float[10];
        for (int first = 0; first < score.Count; first += Chunk)
        {
            int count = Math.Min(Chunk, score.Count - first);
            for (int i = 0; i < size; i += 2)
            {
                int next = Math.Min(i + 1, size - 1);
                for (int j = 0; j <= next; j += 4)
                {
                    Block(columns, i, next, j, first, count, score, weight, sums);
                    for (int k = 0; k < 4 && j + k <= next; k++)
                    {
                        information[i * size + j + k] += sums[k];
                        information[next * size + j + k] += next > i ? sums[4 + k] : 0;
                    }
                }

                gradient[i] += sums[8];
                gradient[next] += next > i ? sums[9] : 0;
            }
        }

        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < i; j++)
            {
                information[j * size + i] = information[i * size + j];
            }
        }
    }

    /// <summary>Two rows by four columns of the matrix, and those rows of the gradient, all in registers.</summary>
    [MethodImpl(Lanes.Hot)]
    private static void Block(ReadOnlySpan<Strip> columns, int upper, int lower, int left, int first, int count, Strip score, Strip weight, Span<float> sums)
    {
        int last = columns.Length - 1;
        Floats* rowA = columns[upper].Start, rowB = columns[lower].Start, s = score.Start, w = weight.Start;
        Floats* c0 = columns[left].Start, c1 = columns[Math.Min(left + 1, last)].Start;
        Floats* c2 = columns[Math.Min(left + 2, last)].Start, c3 = columns[Math.Min(left + 3, last)].Start;
        Floats a0 = default, a1 = default, a2 = default, a3 = default, b0 = default, b1 = default, b2 = default, b3 = default, ga = default, gb = default;
        for (nint t = first; t < first + count; t++)
        {
            (Floats a, Floats b) = (rowA[t], rowB[t]);
            ga = Lanes.MulAdd(a, s[t], ga);
            gb = Lanes.MulAdd(b, s[t], gb);
            a *= w[t];
            b *= w[t];
            a0 = Lanes.MulAdd(a, c0[t], a0);
            b0 = Lanes.MulAdd(b, c0[t], b0);
            a1 = Lanes.MulAdd(a, c1[t], a1);
            b1 = Lanes.MulAdd(b, c1[t], b1);
            a2 = Lanes.MulAdd(a, c2[t], a2);
            b2 = Lanes.MulAdd(b, c2[t], b2);
            a3 = Lanes.MulAdd(a, c3[t], a3);
            b3 = Lanes.MulAdd(b, c3[t], b3);
        }

        (sums[0], sums[1], sums[2], sums[3], sums[8]) = (Vector.Sum(a0), Vector.Sum(a1), Vector.Sum(a2), Vector.Sum(a3), Vector.Sum(ga));
        (sums[4], sums[5], sums[6], sums[7], sums[9]) = (Vector.Sum(b0), Vector.Sum(b1), Vector.Sum(b2), Vector.Sum(b3), Vector.Sum(gb));
    }
}
