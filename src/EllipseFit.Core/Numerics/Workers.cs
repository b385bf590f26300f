using System.Runtime.ExceptionServices;

namespace EllipseFit.Numerics;

/// <summary>Shares independent pieces of work among threads. The pieces are the same for any number of them, and so is the result.</summary>
internal readonly record struct Workers(int Threads, CancellationToken Cancellation)
{
    // Many small pieces are handed out in about so many lots for each thread.
    private const int Lots = 16;

    /// <summary>Does each piece once. They are handed out in order, so the long ones should come first.</summary>
    public void For(int count, Action<int> work)
    {
        (int taken, int lot, CancellationToken cancellation) = (0, 1 + count / Lots / Math.Max(Threads, 1), Cancellation);
        void Work(int thread)
        {
            for (int first; (first = Interlocked.Add(ref taken, lot) - lot) < count;)
            {
                for (int piece = first; piece < Math.Min(first + lot, count); piece++)
                {
                    cancellation.ThrowIfCancellationRequested();
                    work(piece);
                }
            }
        }

        if (Math.Min(Threads, count) > 1)
        {
            try
            {
                Parallel.For(0, Math.Min(Threads, count), new() { CancellationToken = cancellation }, Work);
            }
            catch (AggregateException failures)
            {
                // A lack of memory must look the same on any number of threads.
                ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
            }
        }
        else
        {
            Work(0);
        }
    }

    /// <summary>The result of each piece, in their order.</summary>
    public T[] Map<T>(int count, Func<int, T> work)
    {
        T[] results = new T[count];
        For(count, piece => results[piece] = work(piece));
        return results;
    }

    public TResult[] Map<T, TResult>(IReadOnlyList<T> items, Func<T, TResult> work) => Map(items.Count, piece => work(items[piece]));

    /// <summary>The results of all pieces in one list of just their size.</summary>
    public static List<T> Join<T>(IReadOnlyList<List<T>> parts)
    {
        List<T> all = new(parts.Sum(part => part.Count));
        foreach (List<T> part in parts)
        {
            all.AddRange(part);
        }

        return all;
    }

    /// <summary>The items that pass a test, in their order.</summary>
    public List<T> Where<T>(IReadOnlyList<T> items, Func<T, bool> test) => Pick(items, Map(items, test), true);

    public (List<T> Passed, List<T> Failed) Split<T>(IReadOnlyList<T> items, Func<T, bool> test)
    {
        bool[] passes = Map(items, test);
        return (Pick(items, passes, true), Pick(items, passes, false));
    }

    /// <summary>Does some rows in bands, each from its top to before its bottom.</summary>
    public void ForBands(int rows, int bandHeight, Action<int, int> work) =>
        For((rows + bandHeight - 1) / bandHeight, band => work(band * bandHeight, Math.Min((band + 1) * bandHeight, rows)));

    private static List<T> Pick<T>(IReadOnlyList<T> items, bool[] passes, bool wanted)
    {
        List<T> picked = new(passes.AsSpan().Count(wanted));
        for (int i = 0; i < passes.Length; i++)
        {
            if (passes[i] == wanted)
            {
                picked.Add(items[i]);
            }
        }

        return picked;
    }
}
