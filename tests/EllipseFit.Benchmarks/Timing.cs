using System.Diagnostics;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Benchmarks;

/// <summary>The cost of one item of work. OpenCV's native memory is not counted.</summary>
internal readonly record struct Cost(double Microseconds, double ManagedBytes)
{
    public override string ToString() =>
        (Microseconds < 2000 ? $"{Microseconds,7:F1} us" : $"{Microseconds / 1000,7:F2} ms") + $" {ManagedBytes / 1024,7:F1} KiB";
}

internal static class Timing
{
    /// <summary>Runs the contestants in turn, round after round, so that a busy machine slows all alike, and takes each one's median round.</summary>
    /// <param name="contestants">Each does the item of work with a given number.</param>
    public static Cost[] Race(int items, params Action<int>[] contestants)
    {
        // The first rounds are for the runtime's tiers.
        for (Stopwatch warming = Stopwatch.StartNew(); warming.Elapsed.TotalSeconds < 1.5;)
        {
            Array.ForEach(contestants, contestant => Round(items, contestant));
        }

        List<Cost[]> rounds = [];
        for (Stopwatch racing = Stopwatch.StartNew(); rounds.Count < 7 || racing.Elapsed.TotalSeconds < 2;)
        {
            rounds.Add(Array.ConvertAll(contestants, contestant => Round(items, contestant)));
        }

        return [.. contestants.Select((_, i) => new Cost(rounds.Select(round => round[i].Microseconds).Median(), rounds[^1][i].ManagedBytes))];
    }

    private static Cost Round(int items, Action<int> work)
    {
        (long bytes, long start) = (GC.GetAllocatedBytesForCurrentThread(), Stopwatch.GetTimestamp());
        for (int item = 0; item < items; item++)
        {
            work(item);
        }

        return new(Stopwatch.GetElapsedTime(start).TotalMicroseconds / items, (double)(GC.GetAllocatedBytesForCurrentThread() - bytes) / items);
    }
}
