using EllipseFit.Estimation;
using EllipseFit.Geometry;
using MathNet.Numerics.Distributions;

namespace EllipseFit.Published;

/// <summary>The paper's image formation at a fit's parameters.</summary>
internal sealed class PublishedFittedModel(PublishedSetup setup, Ellipse ellipse, double blur) : IFittedModel
{
    /// <summary>The blur is renormalised at the border of the fitted region, so any other region is cut from that one.</summary>
    public double[] Render(PixelRegion region)
    {
        double[] response = new PublishedResponse(setup.Region, CancellationToken.None).Evaluate(ellipse, blur);
        return [.. Enumerable.Range(0, region.Count).Select(i =>
        {
            (int x, int y) = (region.X + i % region.Width, region.Y + i / region.Width);
            return setup.Region.Contains(x, y)
                ? setup.Scale.ToGreyValue(setup.Mean(response[(y - setup.Region.Y) * setup.Region.Width + x - setup.Region.X]))
                : double.NaN;
        })];
    }

    public Estimate Resample(Random random, CancellationToken cancellation)
    {
        double[] counts = Array.ConvertAll(
            new PublishedResponse(setup.Region, cancellation).Evaluate(ellipse, blur),
            response => setup.Scale.Quantize(Poisson.Sample(random, Math.Max(PoissonUniform.Epsilon, setup.Mean(response)))));
        PublishedSetup known = setup with { IsForegroundGuessed = false, IsBackgroundGuessed = false, IsClipped = false };
        return PublishedEstimator.Estimate(counts, known, ellipse, blur, cancellation);
    }
}
