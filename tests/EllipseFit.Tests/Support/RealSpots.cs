using EllipseFit.Estimation;
using EllipseFit.Tracking;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Tests.Support;

/// <summary>The public images of spots, against what other programs found in them.</summary>
internal static class RealSpots
{
    /// <summary>For each of Source Extractor's sources, the brightest first, whether a row with a centre lies within 1.5 px.</summary>
    public static bool[] Stars()
    {
        IReadOnlyList<FitResult> fits = StarField.Find(RealImages.Load("data/spots/stars.fits"));
        return [.. SharedData.ReadCsv("data/spots/stars.csv").OrderByDescending(row => row["Flux"])
            .Select(row => fits.Any(fit => fit.HasCenter && double.Hypot(fit.CenterX - row["CenterX"], fit.CenterY - row["CenterY"]) <= 1.5))];
    }

    public static (int Rows, int Tracks, (double X, double Y) Drift, double StepX, double StepY) Brownian()
    {
        FitResult[][] frames = [.. Enumerable.Range(0, 40).Select(step => StarField.Find(RealImages.Load($"data/brownian/{step}.png"), Polarity.Dark).Where(fit => fit.HasCenter).ToArray())];
        TrackPoint[] points = [.. frames.SelectMany(fits => fits.Select(fit => TrackPoint.Of(fit.CenterX, fit.CenterY, fit.Diameter, fit.Flux)))];
        TrackedPoint[] tracked = Tracks.Join(points, [.. frames.SelectMany((fits, step) => fits.Select(_ => new Moment(0, step)))], new() { MinimumLength = 25 }).Points;
        (TrackedPoint From, TrackedPoint To)[] links = [.. tracked.GroupBy(point => point.TrackId).SelectMany(track => track.Zip(track.Skip(1))).Where(link => link.Second.Step == link.First.Step + 1)];
        double Step(Func<TrackedPoint, double> own) => links.Select(link => own(link.To) - own(link.From)).StandardDeviation();
        return (points.Length, tracked.Max(point => point.TrackId) + 1, tracked[^1].Drift!.Value,
            Step(point => points[point.Row].X - point.Drift!.Value.X), Step(point => points[point.Row].Y - point.Drift!.Value.Y));
    }
}
