using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EllipseFit.Numerics;

/// <summary>Sums JᵀWJ and Jᵀs over the pixels.</summary>
internal static unsafe class NormalEquations
{
    // Single-precision sums stay short, and their strips stay in the cache.
    private const int Chunk = 128;

    // A sample of this many tiles, and so many more for each column, gives the matrix well enough to steer a step.
    private const int LeastSample = 400, SampleForColumn = 6;

    // With fewer columns the matrix costs less than the steps that a rough one adds.
    private const int FewestSampled = 24;

    /// <summary>Whether a sample would save much.</summary>
    public static bool IsSampled(int tiles, int columns) => columns >= FewestSampled && tiles > 3 * (LeastSample + SampleForColumn * columns);

    /// <summary>The matrix from a sample of very many tiles, and the gradient, which sets the answer, from all.</summary>
    [MethodImpl(Lanes.Hot)]
    public static void Sample(ReadOnlySpan<Strip> columns, Strip score, Strip weight, Span<double> information, Span<double> gradient)
    {
        int count = LeastSample + SampleForColumn * columns.Length;

        // One tile from each of some even runs, at places that fall in step with no pattern of rows.
        using Arena.Scope scope = Arena.Current.Open();
        int* picks = Arena.Current.Rent<int>(count);
        double run = (double)score.Count / count;
        for (int i = 0; i < count; i++)
        {
            picks[i] = (int)((i + 0.6180339887 * i % 1) * run);
        }

        Span<Strip> sample = stackalloc Strip[columns.Length];
        for (int i = 0; i < sample.Length; i++)
        {
            sample[i] = Pick(columns[i], picks, count, 1);
        }

        Strip weights = Pick(weight, picks, count, (float)run);
        Accumulate(sample, weights, weights, information, gradient, 0);
        for (int i = 0; i < sample.Length; i++)
        {
            gradient[i] = Dot(columns[i], score);
        }
    }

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
                    if (Lanes.HasPairs)
                    {
                        Block<PairOfTiles>(columns, i, next, j, first, count, score, weight, sums);
                    }
                    else
                    {
                        Block<OneTile>(columns, i, next, j, first, count, score, weight, sums);
                    }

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

    [MethodImpl(Lanes.Hot)]
    private static Strip Pick(Strip values, int* picks, int count, float scale)
    {
        Strip picked = Arena.Current.RentStrip(count);
        for (int i = 0; i < count; i++)
        {
            picked[i] = values[picks[i]] * scale;
        }

        return picked;
    }

    [MethodImpl(Lanes.Hot)]
    private static double Dot(Strip first, Strip second)
    {
        double total = 0;
        for (int start = 0; start < first.Count; start += Chunk)
        {
            // A strip ends in a spare vector of zeros.
            Floats even = default, odd = default;
            for (int tile = start, end = Math.Min(start + Chunk, first.Count); tile < end; tile += 2)
            {
                (even, odd) = (Lanes.MulAdd(first.Start[tile], second.Start[tile], even), Lanes.MulAdd(first.Start[tile + 1], second.Start[tile + 1], odd));
            }

            total += Vector.Sum(even + odd);
        }

        return total;
    }

    /// <summary>Two rows by four columns of the matrix, and those rows of the gradient, all in registers.</summary>
    [MethodImpl(Lanes.Hot)]
    private static void Block<T>(ReadOnlySpan<Strip> columns, int upper, int lower, int left, int first, int count, Strip score, Strip weight, Span<float> sums)
        where T : unmanaged, ITiles<T>
    {
        // A pair that straddles a strip's end takes in its spare vector of zeros.
        (int last, int tiles) = (columns.Length - 1, sizeof(T) / sizeof(Floats));
        T* rowA = (T*)columns[upper].Start, rowB = (T*)columns[lower].Start, s = (T*)score.Start, w = (T*)weight.Start;
        T* c0 = (T*)columns[left].Start, c1 = (T*)columns[Math.Min(left + 1, last)].Start;
        T* c2 = (T*)columns[Math.Min(left + 2, last)].Start, c3 = (T*)columns[Math.Min(left + 3, last)].Start;
        T a0 = default, a1 = default, a2 = default, a3 = default, b0 = default, b1 = default, b2 = default, b3 = default, ga = default, gb = default;
        for (nint t = first / tiles, end = (first + count + tiles - 1) / tiles; t < end; t++)
        {
            // Each value is loaded once, since loads and not products limit this loop.
            T a = rowA[t], b = rowB[t], shared = s[t];
            ga = T.MulAdd(a, shared, ga);
            gb = T.MulAdd(b, shared, gb);
            shared = w[t];
            a = T.Multiply(a, shared);
            b = T.Multiply(b, shared);
            shared = c0[t];
            a0 = T.MulAdd(a, shared, a0);
            b0 = T.MulAdd(b, shared, b0);
            shared = c1[t];
            a1 = T.MulAdd(a, shared, a1);
            b1 = T.MulAdd(b, shared, b1);
            shared = c2[t];
            a2 = T.MulAdd(a, shared, a2);
            b2 = T.MulAdd(b, shared, b2);
            shared = c3[t];
            a3 = T.MulAdd(a, shared, a3);
            b3 = T.MulAdd(b, shared, b3);
        }

        Lanes.Sums(T.Fold(a0), T.Fold(a1), T.Fold(a2), T.Fold(a3)).CopyTo(sums);
        Lanes.Sums(T.Fold(b0), T.Fold(b1), T.Fold(b2), T.Fold(b3)).CopyTo(sums[4..]);
        Lanes.Sums(T.Fold(ga), T.Fold(gb), T.Fold(ga), T.Fold(gb)).CopyTo(sums[8..]);
    }
}
