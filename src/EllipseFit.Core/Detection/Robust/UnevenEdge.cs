using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Estimation.Diagnosis;
using EllipseFit.Geometry;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Detection.Robust;

/// <summary>
/// Fits an ellipse whose surroundings change along its outline, as a pupil's do between iris and lid. Each sector of a
/// narrow band is scaled to the same two levels first, and sectors that show no step are left out.
/// </summary>
internal static class UnevenEdge
{
    private const int Sectors = EdgeEvidence.Rays;

    // Fur, skin and noise offer ellipses with up to about this much evidence.
    private const double LeastEvidence = 0.4;

    private const double StrongestRival = 0.96;

    // A sector with less than this share of the median step shows nothing.
    private const double LeastStep = 0.25;

    public static Estimate Fit(Observation observation, Pyramid pyramid, Consensus consensus, int sign, CancellationToken cancellation)
    {
        Outline outline = consensus.Outline;
        double width = Math.Max(1, 0.045 * outline.Radius);
        double[] inside = Levels(pyramid, outline.Grow(-Math.Min(2.5 * width, 0.6 * outline.SemiMinorAxis)), width);
        double[] outside = Levels(pyramid, outline.Grow(2.5 * width), width);
        (double foreground, double step) = (inside.Median(), inside.Zip(outside, (a, b) => a - b).Median());
        PixelRegion area = outline.Bounds(3 * width).Intersect(observation.Area);
        if (!(sign * step > 0) || area.IsEmpty)
        {
            return Estimate.Nothing;
        }

        double[] even = new double[area.Count];
        for (int i = 0; i < even.Length; i++)
        {
            (int x, int y) = (area.X + i % area.Width, area.Y + i / area.Width);
            (double u, double v) = outline.ToUnitCircle(x, y);
            double sector = (Math.Atan2(v, u) / (2 * Math.PI) + 1) * Sectors;
            (double own, double other) = (Between(inside, sector), Between(outside, sector));
            bool isUsed = Math.Abs(outline.SignedDistance(x, y)) < 3 * width && (own - other) / step > LeastStep;
            even[i] = isUsed ? foreground + (observation[x, y] - own) * step / (own - other) : double.NaN;
        }

        FitSetup setup = observation.Setup.ForRescaledPixels();
        ObjectParameters start = new(outline, width, new(foreground), new(foreground - step));
        Estimate estimate = GroupFit.Run(new Observation(even, area, setup), [start], Surroundings.Empty, cancellation)[0].Estimate;
        if (estimate.Model is null)
        {
            return estimate;
        }

        // Levels taken beside an outline pull the fit towards it, so the edge is not known better than a part of its width.
        double[] covariance = (double[])estimate.Covariance.Clone();
        double doubt = Math.Pow(estimate.Blur.Value / 4, 2);
        (covariance[0], covariance[6]) = (covariance[0] + doubt, covariance[6] + doubt);
        foreach (int index in (ReadOnlySpan<int>)[12, 14, 22, 24])
        {
            covariance[index] += doubt;
        }

        double spilt = (double)outside.Count(level => Math.Abs((level - foreground) / step) < LeastStep) / Sectors;
        bool isDoubtful = Verdict.Spills(spilt, isQuiet: false) || consensus.Evidence < LeastEvidence || consensus.Rival > StrongestRival * consensus.Evidence
            || estimate.Outline.DistanceTo(setup.Shape.Nearest(outline)) > 0.2 * outline.Radius;
        return estimate with { Covariance = covariance, Flags = estimate.Flags | (isDoubtful ? FitFlags.PoorFit : FitFlags.None) };
    }

    /// <summary>Linear grey values along a ring, by sector.</summary>
    private static double[] Levels(Pyramid pyramid, Outline ring, double width)
    {
        Raster raster = pyramid.For(width);
        return [.. Enumerable.Range(0, Sectors).Select(sector => EdgeEvidence.PointOn(ring, sector, 1))
            .Select(point => pyramid.Scale.ToLinear(raster.Sample(point.X, point.Y)))];
    }

    private static double Between(double[] levels, double sector) =>
        double.Lerp(levels[(int)sector % Sectors], levels[((int)sector + 1) % Sectors], sector - (int)sector);
}
