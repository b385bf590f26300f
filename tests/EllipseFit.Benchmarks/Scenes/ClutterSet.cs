using System.Diagnostics;
using EllipseFit.Detection;
using EllipseFit.Sensing;
using EllipseFit.Tests.Support;

namespace EllipseFit.Benchmarks;

/// <summary>The cost of a cluttered frame and of one with nine times its pixels and objects, which is the same frame tiled.</summary>
internal sealed class ClutterSet : SceneSet
{
    public override string Name => "clutter";

    public override void Run(string[] parts)
    {
        foreach ((string path, bool isRobust) in new[] { ("photographs/coins.png", false), ("pupils/13_Left_225.png", true) })
        {
            EllipseImage tile = RealImages.Load("data/benchmarks/" + path);
            ((double seconds, double bytes), (double moreSeconds, double moreBytes)) = (Cost(Tiled(tile, 2), isRobust), Cost(Tiled(tile, 6), isRobust));
            Console.WriteLine($"{(isRobust ? "glints, robust" : "coins"),-18} 9 times the frame costs {moreSeconds / seconds:F1} times the time and {moreBytes / bytes:F1} times the allocation");
        }
    }

    private static EllipseImage Tiled(EllipseImage tile, int times) => new(times * tile.Width, times * tile.Height,
        [.. Enumerable.Range(0, times * times * tile.Pixels.Length).Select(i => tile.Pixels[i / (times * tile.Width) % tile.Height * tile.Width + i % tile.Width])]);

    /// <summary>The least of three runs.</summary>
    private static (double Seconds, double Bytes) Cost(EllipseImage image, bool isRobust) => Enumerable.Range(0, 3).Min(_ =>
    {
        (long before, Stopwatch watch) = (GC.GetTotalAllocatedBytes(), Stopwatch.StartNew());
        EllipseFinder.Find(image, new() { Robust = isRobust }, new() { Threads = 1 });
        return (watch.Elapsed.TotalSeconds, (double)(GC.GetTotalAllocatedBytes() - before));
    });
}
