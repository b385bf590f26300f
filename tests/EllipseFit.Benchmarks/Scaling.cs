using EllipseFit.Detection;
using EllipseFit.Geometry;
using EllipseFit.Sensing;
using EllipseFit.Tests.Support;

namespace EllipseFit.Benchmarks;

/// <summary>The search on ever larger fields of dots, one to each thousand pixels.</summary>
internal static class Scaling
{
    private const int Pitch = 32;

    public static void Run()
    {
        EllipseImage[] images = [Field(20, 10), Field(50, 40), Field(160, 125)];
        static int Dots(EllipseImage image) => image.Pixels.Length / (Pitch * Pitch);
        static int Find(EllipseImage image) => EllipseFinder.Find(image, null, new() { Threads = 1 }).Count(fit => fit.IsUsable);

        // Each size takes its turn for as many dots, so that a busy machine slows all alike.
        int Repeats(EllipseImage image) => Dots(images[^1]) / Dots(image);
        Cost[] costs = Timing.Race(1, Array.ConvertAll<EllipseImage, Action<int>>(images, image => _ => Array.ForEach([.. Enumerable.Repeat(image, Repeats(image))], same => Find(same))));
        (double Time, double Memory) before = default;
        foreach ((EllipseImage image, Cost cost) in images.Zip(costs))
        {
            int usable = 0;
            (double time, double memory) = (cost.Microseconds / Repeats(image) / 1000, MemoryOf(() => usable = Find(image)));
            string growth = before.Time > 0 ? $"  x{time / before.Time:F1} time, x{memory / before.Memory:F1} memory" : "";
            Console.WriteLine($"{image.Pixels.Length / 1e6,5:F1} megapixels, {usable,5} of {Dots(image),5} dots usable: {time,7:F1} ms {memory,6:F1} MiB{growth}");
            before = (time, memory);
        }
    }

    /// <summary>All that the work allocates, on a new thread so that its scratch memory counts too.</summary>
    private static double MemoryOf(Action work)
    {
        long bytes = 0;
        Thread thread = new(() =>
        {
            work();
            bytes = GC.GetAllocatedBytesForCurrentThread();
        });
        thread.Start();
        thread.Join();
        return bytes / 1048576.0;
    }

    private static EllipseImage Field(int columns, int rows)
    {
        Random random = RandomSource.For(1, 0);
        IEnumerable<(Ellipse, double)> dots = Enumerable.Range(0, columns * rows).Select(i => (new Ellipse(
            (i % columns + 0.4 + 0.2 * random.NextDouble()) * Pitch, (i / columns + 0.4 + 0.2 * random.NextDouble()) * Pitch, 7, 5, 180 * random.NextDouble()), -150.0));
        return Scenes.Expose(columns * Pitch, Scenes.Light(columns * Pitch, rows * Pitch, 200, 0.8, dots), 1);
    }
}
