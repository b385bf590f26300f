using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EllipseFit.Numerics;

/// <summary>Sums JᵀWJ and Jᵀs over the pixels.</summary>
internal static unsafe class NormalEquations
{
    // Single-precision sums stay short, and their strips stay in the cache.
    private const int Chunk = 128;

    /// <param name="known">How many of the first rows are there already, as far as their diagonal.</param>
    [MethodImpl(Lanes.Hot)]
    public static void Accumulate(ReadOnlySpan<Strip> columns, Strip score, Strip weight, Span<double> information, Span<double> gradient, int known = 0)
    {
        int size = columns.Length;
        information[(known * size)..(size * size)].Clear();
        gradient[known..size].Clear();
        Span<float> sums = stackalloc float[12];
        for (int first = 0; first < score.Count; first += Chunk)
        {
            int count = Math.Min(Chunk, score.Count - first);
            for (int i = known; i < size; i += 2)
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
        for (nint t = first, end = first + count; t < end; t++)
        {
            // Each value is loaded once, since loads and not products limit this loop.
            (Floats a, Floats b, Floats shared) = (rowA[t], rowB[t], s[t]);
            (ga, gb) = (Lanes.MulAdd(a, shared, ga), Lanes.MulAdd(b, shared, gb));
            shared = w[t];
            (a, b) = (a * shared, b * shared);
            shared = c0[t];
            (a0, b0) = (Lanes.MulAdd(a, shared, a0), Lanes.MulAdd(b, shared, b0));
            shared = c1[t];
            (a1, b1) = (Lanes.MulAdd(a, shared, a1), Lanes.MulAdd(b, shared, b1));
            shared = c2[t];
            (a2, b2) = (Lanes.MulAdd(a, shared, a2), Lanes.MulAdd(b, shared, b2));
            shared = c3[t];
            (a3, b3) = (Lanes.MulAdd(a, shared, a3), Lanes.MulAdd(b, shared, b3));
        }

        Lanes.Sums(a0, a1, a2, a3).CopyTo(sums);
        Lanes.Sums(b0, b1, b2, b3).CopyTo(sums[4..]);
        Lanes.Sums(ga, gb, ga, gb).CopyTo(sums[8..]);
    }
}
