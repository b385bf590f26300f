using System.Diagnostics;
using EllipseFit.Tests.Support;

namespace EllipseFit.Benchmarks;

/// <summary>The drawn images with exact truth. Its parts are their kinds.</summary>
internal sealed class HardCaseSet : SceneSet
{
    public override string Name => "hard-cases";

    public override void Run(string[] parts)
    {
        List<HardScore> all = [];
        foreach (IGrouping<string, HardCase> kind in HardCase.Of(parts).GroupBy(file => file.Kind))
        {
            long start = Stopwatch.GetTimestamp();
            HardScore[] scores = [.. kind.Select(file => file.Run())];
            IEnumerable<string> wrong = scores.Where(score => score.Wrong.Length > 0).Select(score => score.Case.File);
            Console.WriteLine($"{kind.Key,-18} {Summary(scores)} {Stopwatch.GetElapsedTime(start).TotalSeconds,6:F1} s  {string.Join(' ', wrong)}");
            all.AddRange(scores);
        }

        Console.WriteLine($"{"all",-18} {Summary(all)}");
    }

    private static string Summary(IReadOnlyList<HardScore> scores)
    {
        (int measured, int truths) = (scores.Sum(score => score.Measured), scores.Sum(score => score.Case.Truths.Length));
        return $"measured {measured,4} of {truths,4} ({100.0 * measured / truths,3:F0}%), wrong rows in {scores.Count(score => score.Wrong.Length > 0),3} of {scores.Count,3} files";
    }
}
