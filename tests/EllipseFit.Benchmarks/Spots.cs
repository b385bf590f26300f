using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Sensing;
using EllipseFit.Tests.Support;

namespace EllipseFit.Benchmarks;

/// <summary>The search for spots: what it finds, what it makes up, and how long it takes.</summary>
internal static class Spots
{
    public static void Simulated()
    {
        static IReadOnlyList<FitResult> One(EllipseImage image) => [EllipseFitter.Fit(image, StarField.Options)];
        static void Show(string name, StarScore score) => Console.WriteLine($"{name,-26} {score}");
        Show("5,000 photons", StarScore.Of(1000, seed => StarField.Lone(32, 4.6, 3, 5000, seed), One));
        Show("500 photons", StarScore.Of(300, seed => StarField.Lone(32, 4.6, 3, 500, seed), One));
        Show("A million photons", StarScore.Of(300, seed => StarField.Lone(32, 4.6, 3, 1e6, seed), One));
        Show("No sky", StarScore.Of(300, seed => StarField.Lone(32, 4.6, 3, 1000, seed) with { Sky = (_, _) => 0 }, One));
        Show("Dark", StarScore.Of(300, seed => StarField.Lone(32, 4.6, 3, -5000, seed) with { Sky = (_, _) => 400 }, One));
        Show("A beam that fills the frame", StarScore.Of(100, seed => StarField.Lone(64, 26, 20, 3e5, seed), One));
        Show("Lone, radius 1 px", StarScore.Of(300, seed => StarField.Lone(24, 1, 1, 5000, seed), One));
        Show("Field, radius 0.7 px", StarScore.Of(4, seed => StarField.Random(256, 80, 0.7, 500, 1e5, seed)));
        Show("Faint: 7 to 10 deviations", StarScore.Of(4, seed => StarField.Random(256, 80, 2.6, 180, 260, seed)));
        Show("Uneven sky", StarScore.Of(4, seed => StarField.Random(256, 80, 2.6, 1000, 1e5, seed) with { Sky = (x, y) => 150 + x + 100 * Math.Sin(x / 40) * Math.Cos(y / 30) }));
        Show("Crowd, 1 to 160 px²", StarScore.Of(2, seed => StarField.Random(256, 400, 2.6, 1000, 3e4, seed)));
        Show("Moffat", StarScore.Of(2, seed => StarField.Random(256, 80, 3, 500, 1e6, seed) with { Profile = StarField.Moffat }));
        Show("Airy", StarScore.Of(1, seed => StarField.Random(256, 60, 2.6, 500, 1e6, seed) with { Profile = StarField.Airy }));
        foreach ((int side, double sky, int frames) in new[] { (256, 1000, 200), (256, 30, 200), (256, 1.0, 200), (32, 30, 1000) })
        {
            int rows = Enumerable.Range(0, frames).Sum(seed => StarField.Find(new StarField(side, side, []) { Sky = (_, _) => sky }.Expose(seed)).Count(fit => fit.HasCenter));
            Console.WriteLine($"Noise of {sky} photons, {side} px wide: {rows} rows in {frames} frames");
        }

        foreach ((string name, Glow glow, _) in StarField.OddBeams)
        {
            EllipseImage[] images = [.. Enumerable.Range(0, 12).Select(seed => 5 + seed % 6 * 3 is var radius ? (StarField.Lone(96, radius, radius, 1000 * radius * radius, seed) with { Profile = glow }).Expose(seed) : null!)];
            static string Reasons(IEnumerable<FitResult> fits) => string.Join(", ", fits.CountBy(fit => fit.Reason ?? "usable").Select(pair => $"{pair.Value} {pair.Key}"));
            Console.WriteLine($"{name,-15} one: {Reasons(images.SelectMany(One))}; all: {Reasons(images.SelectMany(image => StarField.Find(image)))}");
        }
    }

    public static void Real()
    {
        if (SharedData.SkipReason is string reason)
        {
            Console.WriteLine(reason);
            return;
        }

        bool[] stars = RealSpots.Stars();
        FitResult beam = EllipseFitter.Fit(RealImages.Load("data/spots/beam.tif"), StarField.Options);
        Console.WriteLine($"{stars.Count(isFound => isFound)} of {stars.Length} stars; the beam's radii are {beam.SemiMajorAxis:F2} and {beam.SemiMinorAxis:F2} {beam.Reason}");
        (int rows, int tracks, (double x, double y), double stepX, double stepY) = RealSpots.Brownian();
        Console.WriteLine($"Brownian: {rows / 40} a frame, {tracks} tracks of 25 rows, drift ({x:F2}, {y:F2}), steps {stepX:F3} and {stepY:F3}");
    }

    public static void Speed()
    {
        EllipseImage[] images = [StarField.Lone(32, 4.6, 3, 5000, 1).Expose(1), StarField.Random(512, 250, 2.6, 1000, 3e4, 1).Expose(1), StarField.Random(128, 100, 2.6, 1000, 3e4, 1).Expose(1)];
        foreach (EllipseImage image in images)
        {
            int rows = StarField.Find(image).Count;
            Cost[] costs = Timing.Race(rows == 1 ? 20 : 1, _ => StarField.Find(image), _ => EllipseFinder.Find(image, null, new() { Threads = 1 }));
            Console.WriteLine($"{rows,5} spots in {image.Width,4} px squared: {costs[0]}, {costs[0].Microseconds / rows,6:F0} us a spot, {costs[0].Microseconds / costs[1].Microseconds:F2} of the time without -Interior Spot");
        }
    }
}
