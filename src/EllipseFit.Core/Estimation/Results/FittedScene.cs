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
    public GreyScale Tone => setup.Scale;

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
        (ObjectParameters own, FieldValues fields) = (members[member], members[member].Lighting);
        double Unlit(ObjectParameters thing, Level level) => fields.Unlit(level.Value, thing.Outline.X, thing.Outline.Y);
        return fields.Render(region, Unlit(own, own.Background), [.. members.Concat(surroundings.Neighbors)
            .Select(thing => (PointSpread.Render(thing.ToFigure(setup.Shape), thing.OpticsShape, region), Unlit(thing, thing.Foreground)))]);
    }
}
