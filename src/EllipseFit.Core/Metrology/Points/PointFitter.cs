using EllipseFit.Baselines;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Optics;
using MathNet.Numerics.Distributions;

namespace EllipseFit.Metrology;

/// <summary>Measures the ellipse or the circle through a probe's points, or through the centres of a bolt circle.</summary>
internal static class PointFitter
{
    public const int MostPoints = 1_000_000;

    // With fewer points, noise cannot be told from form by how neighbours differ.
    private const int LeastDense = 24;

    // Round the outline, form counts as about this many independent errors however densely it is probed.
    private const int FormPieces = 8;

    // As a share of their extent: points that are this near to a line are on it. An arc of half a degree is.
    private const double LineWidth = 1e-3;

    /// <exception cref="PointsException">There are too few points, or they lie on a line.</exception>
    public static FitResult Fit(PointSet set, Shape shape, bool isRobust = false, CancellationToken cancellation = default)
    {
        int free = 2 + shape.SizeCount, needed = set.Error > 0 || set.LeastError > 0 ? free : free + 1, distinct = set.Points.Distinct().Take(needed).Count();
        if (distinct < needed)
        {
            throw new PointsException($"-Shape {shape.Name} needs {free + 1} different points, or {free} with -PointError. The input has {distinct}.", areOnLine: false);
        }

        // All work is done about the points' middle and in units of their extent.
        PointFrame frame = PointFrame.Of(set.Points);
        (double X, double Y)[] all = Array.ConvertAll(set.Points, frame.FromPixels);
        if (AreOnLine(all) || (OrthogonalFit.Start(all, shape) ?? OrthogonalFit.Start(all, Shape.Parse("Circle"))) is not Outline start)
        {
            throw new PointsException("The points lie on a line, so no circle or ellipse passes through them.", areOnLine: true);
        }

        (double? given, double least) = (set.Error / frame.Scale, set.LeastError / frame.Scale);
        ((double X, double Y)[] kept, start) = isRobust ? PointScreen.Run(all, shape, start, given ?? least, cancellation) : (all, start);
        OrthogonalFit rough = OrthogonalFit.Of(kept, shape, start, 0, cancellation);
        int freedom = kept.Length - free;
        double scatter = freedom > 0 ? Math.Sqrt(rough.SumOfSquares / freedom) : 0;
        (double noise, double departure) = Split(kept, rough.Outline, scatter);
        OrthogonalFit fit = rough.IsConverged && freedom > 0 ? OrthogonalFit.Of(kept, shape, rough.Outline, noise * noise, cancellation) : rough;

        // A given error holds unless the points scatter more than it would let them once in a thousand times.
        bool isGivenSound = given is double error && (freedom == 0 || ChiSquared.CDF(freedom, rough.SumOfSquares / (error * error)) < 0.999);
        double deviation = isGivenSound ? given!.Value : Math.Max(least, freedom > 0 ? scatter * PointChecks.Student(freedom) : 0);
        double variance = Math.Max(deviation * deviation, PointChecks.Rounding * PointChecks.Rounding) + departure * departure * kept.Length / FormPieces;

        // A result is kept in pixels.
        double pixel = set.PixelSize ?? 1, size = frame.Scale / pixel;
        Outline outline = frame.ToPixels(fit.Outline).Stretch(1 / pixel, 1 / pixel);
        Estimate estimate = new()
        {
            Outline = outline,
            Covariance = Array.ConvertAll(fit.Covariance, value => value * variance * size * size),
            Flags = kept.Length < all.Length ? FitFlags.Occluded : FitFlags.None,
            ReducedChiSquare = freedom == 0 ? double.NaN : (given ?? least) is > 0 and double known ? scatter * scatter / (known * known) : 1,
            Iterations = rough.Iterations,
            DegreesOfFreedom = free,
        };
        EdgeForm form = FormOf(Array.ConvertAll(set.Points, point => (point.X / pixel, point.Y / pixel)), outline, (given ?? (least > 0 ? least : noise)) * size);
        return new(
            PointChecks.Judge(estimate, fit.IsConverged, scatter, departure, (double)kept.Length / all.Length),
            new FitOrigin(all.Length > free ? form : form with { Offsets = default }, set.Source, set.Frame, set.Channel) { HasPixels = set.PixelSize is not null },
            scale: set.Unit == LengthUnits.Pixel ? null : new(pixel, pixel, set.Unit, set.ScaleError));
    }

    /// <summary>For points about their mean, with a mean square distance of 1 from it.</summary>
    private static bool AreOnLine((double X, double Y)[] points) =>
        !(points.Average(point => point.X * point.X) * points.Average(point => point.Y * point.Y) - Math.Pow(points.Average(point => point.X * point.Y), 2) > LineWidth * LineWidth);

    /// <summary>The points' feet and distances, in order round the outline.</summary>
    private static (OutlineNormal[] Feet, double[] Distances) Profile((double X, double Y)[] points, Outline outline)
    {
        (OutlineNormal Foot, double Distance)[] places =
        [
            .. points.Select(point => OutlineNormal.Nearest(outline, point.X, point.Y) is var foot ? (Foot: foot, foot.OffsetOf(point.X, point.Y)) : default)
                .OrderBy(place => Math.Atan2(place.Foot.Sin, place.Foot.Cos)),
        ];
        return (Array.ConvertAll(places, place => place.Foot), Array.ConvertAll(places, place => place.Distance));
    }

    /// <summary>The points' scatter as noise and as form, in which neighbours err alike (von Neumann's ratio, believed from 3.5 deviations).</summary>
    private static (double Noise, double Departure) Split((double X, double Y)[] points, Outline outline, double scatter)
    {
        double[] distances = Profile(points, outline).Distances;
        double likeness = distances.Zip(distances.Skip(1), (first, second) => first * second).Sum() / distances.Sum(distance => distance * distance);
        return scatter > PointChecks.Rounding && likeness * Math.Sqrt(points.Length) > 3.5 ? (scatter * Math.Sqrt(1 - likeness), scatter * Math.Sqrt(likeness)) : (scatter, 0);
    }

    /// <summary>Each of a few points, such as holes, counts as it is. Many are smoothed as an edge is.</summary>
    private static EdgeForm FormOf((double X, double Y)[] points, Outline outline, double noise)
    {
        (OutlineNormal[] feet, double[] distances) = Profile(points, outline);
        if (distances.Length >= LeastDense)
        {
            noise = Math.Min(noise, 1.25 * ProfileFilter.NoiseOf(distances, lag: 1));
            ProfileFilter.Denoise(distances, noise);
        }

        return new(feet, distances, noise, 0);
    }
}
