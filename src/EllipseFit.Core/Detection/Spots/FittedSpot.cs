using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using MathNet.Numerics.Distributions;

namespace EllipseFit.Detection.Spots;

/// <summary>A spot on its sky, with the spots around it.</summary>
/// <param name="zero">The linear grey value of a working value of 0.</param>
internal sealed class FittedSpot(FitSetup setup, double zero, double unit, SpotMeasurement fit, Spot[] others, PixelRegion window) : IFittedModel
{
    public double[] Render(PixelRegion region) => Draw(region, (value, _) => Math.Min(setup.Scale.ToStored(value), setup.Saturation ?? double.PositiveInfinity));

    public Estimate Resample(Random random, CancellationToken cancellation)
    {
        double top = setup.Saturation is double stored ? setup.Scale.ToLinear(stored) : double.PositiveInfinity;
        double[] pixels = Draw(window, (value, light) => Math.Min(Normal.Sample(random, value, unit * Math.Sqrt(fit.Noise.At(light))), top));
        return SpotFinder.One(new(pixels, window, setup), SizeRange.Any, fit.Spot.Outline.ToEllipse(), cancellation) is [Solution found] ? found.Estimate : Estimate.Nothing;
    }

    /// <param name="record">Takes a pixel's linear grey value, and the spots' light on it.</param>
    private double[] Draw(PixelRegion region, Func<double, float, double> record)
    {
        float[] light = new float[region.Count + Lanes.Width];
        foreach ((Outline outline, double flux) in others.Append(fit.Spot))
        {
            SpotField.Add(light, region, outline, flux);
        }

        (SkyPlane sky, Outline center) = (fit.Sky, fit.Spot.Outline);
        return [.. Enumerable.Range(0, region.Count).Select(i =>
            record(zero + unit * (light[i] + sky.Level + sky.SlopeX * (region.X + i % region.Width - center.X) + sky.SlopeY * (region.Y + i / region.Width - center.Y)), light[i]))];
    }
}
