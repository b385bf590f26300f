using System.Numerics;
using System.Runtime.CompilerServices;

namespace EllipseFit.Numerics;

/// <summary>Order statistics of a few dozen values, by counting, which has no branches to mispredict.</summary>
internal static class Quantiles
{
    /// <summary>Stands for a value that is left out.</summary>
    public static Floats Absent => new(float.MaxValue);

    /// <param name="count">How many values are not <see cref="Absent"/>.</param>
    [MethodImpl(Lanes.Inline)]
    public static float Of(ReadOnlySpan<Floats> values, int count, double share) => At(values, (int)(share * (count - 1) + 0.5));

    /// <summary>The value that would have this index if they were sorted.</summary>
    [MethodImpl(Lanes.Hot)]
    public static unsafe float At(ReadOnlySpan<Floats> values, int rank)
    {
        Floats best = Absent;
        fixed (Floats* first = values)
        {
            foreach (Floats candidates in values)
            {
                // A comparison gives −1 where it holds.
                Vector<int> notAbove = default;
                for (float* at = (float*)first; at < first + values.Length; at += 4)
                {
                    notAbove -= Vector.LessThanOrEqual(new Floats(at[0]), candidates) + Vector.LessThanOrEqual(new Floats(at[1]), candidates)
                        + (Vector.LessThanOrEqual(new Floats(at[2]), candidates) + Vector.LessThanOrEqual(new Floats(at[3]), candidates));
                }

                best = Lanes.Min(Vector.ConditionalSelect(Vector.GreaterThan(notAbove, new Vector<int>(rank)), candidates, Absent), best);
            }
        }

        return Lanes.Least(best);
    }

    /// <summary>The upper median of some items' values, none of them NaN.</summary>
    public static double Median<T>(T[] items, Converter<T, double> value) => Select<double>(Array.ConvertAll(items, value), items.Length / 2);

    /// <summary>The value with a rank among hundreds, none of them NaN, which it reorders.</summary>
    [MethodImpl(Lanes.Hot)]
    public static T Select<T>(Span<T> values, int rank)
        where T : IComparisonOperators<T, T, bool>
    {
        while (true)
        {
            T pivot = values[values.Length / 2];
            int below = MoveToFront(values, pivot, orEqual: false);
            if (rank < below)
            {
                values = values[..below];
                continue;
            }

            int notAbove = below + MoveToFront(values[below..], pivot, orEqual: true);
            if (rank < notAbove)
            {
                return pivot;
            }

            values = values[notAbove..];
            rank -= notAbove;
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static int MoveToFront<T>(Span<T> values, T pivot, bool orEqual)
        where T : IComparisonOperators<T, T, bool>
    {
        int moved = 0;
        for (int i = 0; i < values.Length; i++)
        {
            T value = values[i];
            (values[i], values[moved]) = (values[moved], value);
            moved += (orEqual ? !(value > pivot) : value < pivot) ? 1 : 0;
        }

        return moved;
    }
}
