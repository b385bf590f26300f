using System.Diagnostics;
using EllipseFit.Detection;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Reading;
using EllipseFit.Sensing;
using EllipseFit.Tests.Reading;
using EllipseFit.Tests.Support;

namespace EllipseFit.Benchmarks;

/// <summary>Reads and fits a DM4 stack and a video, and then ten times their frames.</summary>
internal static class LongStacks
{
    private const int Side = 96, Frames = 1000;

    public static void Run()
    {
        double[] light = Scenes.Light(Side, Side, 30, 0.8, [(new Ellipse(47.3, 48.6, 20, 14, 30), 150.0)]);
        byte[][] pictures = [.. Enumerable.Range(0, 20).Select(seed => Array.ConvertAll(Scenes.Expose(Side, light, seed).Pixels, value => (byte)Math.Clamp(value, 0, 255)))];
        IEnumerable<byte[]> Film(int count) => Enumerable.Range(0, count).Select(frame => pictures[frame % pictures.Length]);
        string folder = Directory.CreateTempSubdirectory().FullName;
        try
        {
            Compare("DM4", count =>
            {
                string path = Path.Combine(folder, $"{count}.dm4");
                using MemoryStream data = new();
                Film(count).ToList().ForEach(picture => data.Write(picture));
                File.WriteAllBytes(path, new DmFile(4).Build([Side, Side, count], data.ToArray(), 6, 10));
                return path;
            });
            if (Videos.SkipReason is string reason)
            {
                Console.WriteLine($"Video is left out: {reason}");
                return;
            }

            Compare("Video", count => Videos.Write(Path.Combine(folder, $"{count}.mkv"), Side, Side, "gray", Film(count), "-c:v", "ffv1"));
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static void Compare(string name, Func<int, string> write)
    {
        string[] paths = [write(Frames), write(10 * Frames)];
        (double Seconds, double Memory)[][] rounds = [.. Enumerable.Range(0, 3).Select(_ => Array.ConvertAll(paths, Measure))];
        (double Seconds, double Memory)[] best = [.. paths.Select((_, i) => rounds.Min(round => round[i]))];
        Console.WriteLine(
            $"{name,-5} {Frames} frames: {best[0].Seconds:F2} s, {best[0].Memory:F2} MiB.  {10 * Frames} frames: {best[1].Seconds:F2} s, {best[1].Memory:F2} MiB.  "
            + $"x{best[1].Seconds / best[0].Seconds:F1} time, x{best[1].Memory / best[0].Memory:F2} memory");
    }

    /// <summary>Memory is the most that stays alive in this process, looked at every 250 frames and off the clock.</summary>
    private static (double Seconds, double Memory) Measure(string path)
    {
        long most = 0;
        Stopwatch clock = Stopwatch.StartNew();
        foreach (EllipseImage image in ImageFile.ReadFrames(path))
        {
            EllipseFitter.Fit(image);
            if (image.Frame % 250 == 249)
            {
                clock.Stop();
                most = Math.Max(most, GC.GetTotalMemory(forceFullCollection: true));
                clock.Start();
            }
        }

        return (clock.Elapsed.TotalSeconds, most / 1048576.0);
    }
}
