using System.Runtime.CompilerServices;

namespace EllipseFit.Numerics;

/// <summary>Sorts by whole keys in linear time. A frame has tens of thousands of seeds, and the other threads wait for their order.</summary>
internal static class RadixSort
{
    private const int Digits = 256;

    /// <summary>Puts the items in the rising order of their keys. Those with equal keys keep their order.</summary>
    [MethodImpl(Lanes.Hot)]
    public static void ByKeys<T>(ReadOnlySpan<ulong> keys, Span<T> items)
        where T : unmanaged
    {
        Arena arena = Arena.Current;
        using Arena.Scope scope = arena.Open();
        Span<int> order = arena.RentSpan<int>(keys.Length), next = arena.RentSpan<int>(keys.Length), starts = arena.RentSpan<int>(Digits);
        ulong differing = 0;
        for (int i = 0; i < keys.Length; i++)
        {
            (order[i], differing) = (i, differing | (keys[i] ^ keys[0]));
        }

        for (int shift = 0; differing != 0; shift += 8, differing >>= 8)
        {
            starts.Clear();
            foreach (ulong key in keys)
            {
                starts[(byte)(key >> shift)]++;
            }

            for (int digit = 0, before = 0; digit < Digits; digit++)
            {
                (starts[digit], before) = (before, before + starts[digit]);
            }

            foreach (int item in order)
            {
                next[starts[(byte)(keys[item] >> shift)]++] = item;
            }

            Span<int> sorted = next;
            next = order;
            order = sorted;
        }

        Span<T> copy = arena.RentSpan<T>(items.Length);
        items.CopyTo(copy);
        for (int i = 0; i < items.Length; i++)
        {
            items[i] = copy[order[i]];
        }
    }
}
