using EllipseFit.Estimation.Noise;
using EllipseFit.Geometry;
using EllipseFit.Optics;
using EllipseFit.Sensing;
using MathNet.Numerics.Distributions;

namespace EllipseFit.Estimation;

/// <summary>The exact model as one member of a joint fit left it, with the ellipses around it.</summary>
/// <param name="line">The noise that was learnt, where the camera is unknown.</param>
internal sealed class FittedScene(
    FitSetup setup, ObjectParameters[] members, int member, Surroundings surroundings, PixelRegion window, WorkingScale scale, NoiseLine? line) : IFittedModel
{
    public double[] Render(PixelRegion region) =>
        Array.ConvertAll(Light(region), value => Math.Min(setup.Scale.ToStored(value), setup.Saturation ?? double.PositiveInfinity));

    public Estimate Resample(Random random, CancellationToken cancellation)
    {
        double[] pixels = Light(window);
        foreach (ref double value in pixels.AsSpan())
        {
            value = setup.Sensor is Sensor sensor
                ? setup.Scale.ToLinear(sensor.Record(sensor.Expose(scale.From(value), random)))
                : Normal.Sample(random, value, scale.Unit * Math.Sqrt(line!.Value.At(scale.From(value))));
        }

        // The others' windows are not simulated, so their light is taken as known.
        Surroundings others = members.Length == 1
            ? surroundings
            : surroundings with { Neighbors = [.. surroundings.Neighbors, .. members.Where((_, index) => index != member)] };
        return GroupFit.Run(new Observation(pixels, window, setup), [members[member]], others, cancellation)[0].Estimate;
    }

    private double[] Light(PixelRegion region)
    {
        double At(ObjectParameters guess, Level level, int pixel) =>
            level.Moved(region.X + pixel % region.Width - guess.Outline.X, region.Y + pixel / region.Width - guess.Outline.Y).Value;

        ObjectParameters own = members[member];
        double[] light = [.. Enumerable.Range(0, region.Count).Select(pixel => At(own, own.Background, pixel))];
        foreach (ObjectParameters guess in members.Concat(surroundings.Neighbors))
        {
            double sway = setup.Foreground is null ? guess.Sway : 0;
            Level foreground = new(guess.Foreground.Value, guess.Foreground.SlopeX + sway * guess.Background.SlopeX, guess.Foreground.SlopeY + sway * guess.Background.SlopeY);
            double[] cover = ReferenceKernel.Render(guess.ToFigure(setup.Shape, setup.Interior), region);
            for (int pixel = 0; pixel < light.Length; pixel++)
            {
                light[pixel] += cover[pixel] * (At(guess, foreground, pixel) - At(own, own.Background, pixel));
            }
        }

        return light;
    }
}
