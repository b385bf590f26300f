using System.Diagnostics;
using EllipseFit.Tests.Support;
using EllipseFit.Tracking;

namespace EllipseFit.Benchmarks;

/// <summary>How many links are right, and how the time to make them grows.</summary>
internal static class Linking
{
    public static void Accuracy()
    {
        Swarm swarm = new(1000, 30);
        foreach ((string name, Swarm film) in new[]
        {
            ("Caged, alike", swarm with { IsCaged = true }),
            ("Caged, alike, a fifth on each axis", swarm with { IsCaged = true, StepLength = 0.283 }),
            ("Free, sizes differ", swarm with { HasLooks = true }),
            ("Free, sizes differ, a fifth on each axis", swarm with { HasLooks = true, StepLength = 0.283 }),
            ("Free, alike, a fifth of the way to the nearest", swarm with { StepLength = 0.1 }),
            ("Free, alike", swarm),
            ("Free, alike, a fifth on each axis", swarm with { StepLength = 0.283 }),
        })
        {
            ((double right, double made, _), (double allRight, double allMade, _)) = (film.Link(), film.Link(new() { MaximumErrorRate = 1 }));
            Console.WriteLine($"{name,-48} {right,7:P2} right, {made,6:P1} made; with none cut {allRight,7:P2} right, {allMade,6:P1} made");
        }
    }

    public static void Scale()
    {
        foreach ((int count, int steps) in new[] { (1000, 50), (1000, 250), (1000, 1000), (10, 25_000), (10, 100_000), (25_000, 10), (100_000, 10) })
        {
            (TrackPoint[] points, Moment[] moments, _) = new Swarm(count, steps) { StepLength = 0.1, HasLooks = true, MissingShare = 0.05 }.Film();
            TimeSpan before = Process.GetCurrentProcess().TotalProcessorTime;
            Tracks.Join(points, moments, new());
            double seconds = (Process.GetCurrentProcess().TotalProcessorTime - before).TotalSeconds;
            Console.WriteLine($"{count,7} objects in {steps,7} steps: {seconds,6:F2} s of processor time, {1e6 * seconds / points.Length,5:F1} us a row");
        }
    }
}
