using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EllipseFit.Numerics;

/// <summary>Sums JᵀWJ and Jᵀs over the pixels.</summary>
internal static unsafe class NormalEquations
{
    // Single-precision sums stay short, and their strips stay in the cache.
    private const int Chunk = 128;

    // Of the part of the matrix whose sums stay in registers.
    private const int Rows = 3, Columns = 4;

    // A sample of this many tiles, and so many more for each column, gives the matrix well enough to steer a step.
    private const int LeastSample = 400, SampleForColumn = 6;

    // With fewer columns the matrix costs less than the steps that a rough one adds.
    private const int FewestSampled = 24;

    /// <summary>Whether a sample would save much.</summary>
    public static bool IsSampled(int tiles, int columns) => columns >= FewestSampled && tiles > 3 * (LeastSample + SampleForColumn * columns);

    /// <summary>The matrix from a sample of very many tiles, and the gradient, which sets the answer, from all.</summary>
    /// <param name="levers">For each column, a strip that multiplies it, or an empty one. The products are never stored.</param>
    [MethodImpl(Lanes.Hot)]
    public static void Sample(ReadOnlySpan<Strip> columns, ReadOnlySpan<Strip> levers, Strip score, Strip weight, Span<double> information, Span<double> gradient)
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
            sample[i] = Pick(columns[i], levers[i], picks, count, 1);
        }

        Strip weights = Pick(weight, default, picks, count, (float)run);
        Accumulate(sample, weights, weights, information, gradient, 0);
        gradient.Clear();
        for (int first = 0; first < score.Count; first += Chunk)
        {
            for (int i = 0; i < sample.Length; i++)
            {
                gradient[i] += Dot(columns[i], levers[i], score, first, Math.Min(first + Chunk, score.Count));
            }
        }
    }

    /// <param name="known">How many of the first rows are there already, as far as their diagonal.</param>
    [MethodImpl(Lanes.Hot)]
    public static void Accumulate(ReadOnlySpan<Strip> columns, Strip score, Strip weight, Span<double> information, Span<double> gradient, int known = 0)
    {
        int size = columns.Length;
        information[(known * size)..(size * size)].Clear();
        gradient[..size].Clear();
        float* sums = stackalloc float[Rows * Columns];
        for (int first = 0; first < score.Count; first += Chunk)
        {
            // The gradient is one more row, below the last.
            int count = Math.Min(Chunk, score.Count - first);
            for (int bottom = size; bottom >= known; bottom -= Rows)
            {
                for (int left = 0; left <= Math.Min(bottom, size - 1); left += Columns)
                {
                    if (Lanes.HasPairs)
                    {
                        Block<PairOfTiles>(columns, bottom, left, first, count, score, weight, sums);
                    }
                    else
                    {
                        Block<OneTile>(columns, bottom, left, first, count, score, weight, sums);
                    }

                    for (int row = bottom; row > bottom - Rows && row >= Math.Max(known, left); row--)
                    {
                        Span<double> target = row == size ? gradient[left..size] : information[(row * size + left)..(row * size + row + 1)];
                        for (int k = 0; k < Columns && k < target.Length; k++)
                        {
                            target[k] += sums[(bottom - row) * Columns + k];
                        }
                    }
                }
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
    private static Strip Pick(Strip values, Strip lever, int* picks, int count, float scale)
    {
        Strip picked = Arena.Current.RentStrip(count);
        for (int i = 0; i < count; i++)
        {
            picked[i] = values[picks[i]] * (lever.Count > 0 ? lever[picks[i]] : new Floats(scale));
        }

        return picked;
    }

    [MethodImpl(Lanes.Hot)]
    private static double Dot(Strip column, Strip lever, Strip score, int first, int end)
    {
        // A strip ends in a spare vector of zeros.
        Floats even = default, odd = default;
        for (nint tile = first; tile < end; tile += 2)
        {
            (Floats one, Floats next) = lever.Count > 0 ? (lever.Start[tile] * score.Start[tile], lever.Start[tile + 1] * score.Start[tile + 1]) : (score.Start[tile], score.Start[tile + 1]);
            (even, odd) = (Lanes.MulAdd(column.Start[tile], one, even), Lanes.MulAdd(column.Start[tile + 1], next, odd));
        }

        return Vector.Sum(even + odd);
    }

    /// <summary>Three rows from one upwards, by four columns.</summary>
    [MethodImpl(Lanes.Hot)]
    private static void Block<T>(ReadOnlySpan<Strip> columns, int bottom, int left, int first, int count, Strip score, Strip weight, float* sums)
        where T : unmanaged, ITiles<T>
    {
        int last = columns.Length - 1;
        byte* rowA = (byte*)(bottom > last ? score : columns[bottom]).Start, rowB = (byte*)columns[Math.Max(bottom - 1, 0)].Start, rowC = (byte*)columns[Math.Max(bottom - 2, 0)].Start;
        byte* first0 = (byte*)columns[left].Start, first1 = (byte*)columns[Math.Min(left + 1, last)].Start, w = (byte*)weight.Start;
        byte* first2 = (byte*)columns[Math.Min(left + 2, last)].Start, first3 = (byte*)columns[Math.Min(left + 3, last)].Start;
        T a0 = default, a1 = default, a2 = default, a3 = default, b0 = default, b1 = default, b2 = default, b3 = default, c0 = default, c1 = default, c2 = default, c3 = default;
        bool isScore = bottom > last;

        // A pair that straddles a strip's end takes in its spare vector of zeros.
        for (nint at = (nint)first * sizeof(Floats), end = at + count * sizeof(Floats); at < end; at += sizeof(T))
        {
            // Each value is loaded once, since loads would limit this loop as much as products.
            T shared = *(T*)(w + at), a = *(T*)(rowA + at), b = T.Multiply(shared, *(T*)(rowB + at)), c = T.Multiply(shared, *(T*)(rowC + at));
            if (!isScore)
            {
                a = T.Multiply(a, shared);
            }

            shared = *(T*)(first0 + at);
            a0 = T.MulAdd(a, shared, a0);
            b0 = T.MulAdd(b, shared, b0);
            c0 = T.MulAdd(c, shared, c0);
            shared = *(T*)(first1 + at);
            a1 = T.MulAdd(a, shared, a1);
            b1 = T.MulAdd(b, shared, b1);
            c1 = T.MulAdd(c, shared, c1);
            shared = *(T*)(first2 + at);
            a2 = T.MulAdd(a, shared, a2);
            b2 = T.MulAdd(b, shared, b2);
            c2 = T.MulAdd(c, shared, c2);
            shared = *(T*)(first3 + at);
            a3 = T.MulAdd(a, shared, a3);
            b3 = T.MulAdd(b, shared, b3);
            c3 = T.MulAdd(c, shared, c3);
        }

        Lanes.Sums(T.Fold(a0), T.Fold(a1), T.Fold(a2), T.Fold(a3)).Store(sums);
        Lanes.Sums(T.Fold(b0), T.Fold(b1), T.Fold(b2), T.Fold(b3)).Store(sums + Columns);
        Lanes.Sums(T.Fold(c0), T.Fold(c1), T.Fold(c2), T.Fold(c3)).Store(sums + 2 * Columns);
    }
}
