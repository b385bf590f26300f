using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Sensing;

namespace EllipseFit.Tests.Estimation;

/// <summary>A whole image as one patch, for testing the parts of a fit on their own.</summary>
internal sealed class PatchBench : IDisposable
{
    private readonly Arena.Scope scope = Arena.Current.Open();

    public PatchBench(EllipseImage image, FitOptions options, WorkingScale scale)
    {
        Observation observation = new(image, options);
        (Setup, Patch) = (observation.Setup, new(Arena.Current, observation, [new Band(Outline.Circle(0, 0, 1000), 0, double.PositiveInfinity)], scale));
        Used = [.. Enumerable.Range(0, Patch.Tiles * Lanes.Width).Where(pixel => Patch.Use.Values[pixel] > 0)];
    }

    public FitSetup Setup { get; }

    public Patch Patch { get; }

    /// <summary>Where the image's pixels lie in a strip, row by row.</summary>
    public int[] Used { get; }

    public double[] Read(Strip strip) => Array.ConvertAll(Used, pixel => (double)strip.Values[pixel]);

    public Strip Write(double[] values)
    {
        Strip strip = Arena.Current.RentStrip(Patch.Tiles);
        strip.Values.Fill(1);
        for (int i = 0; i < Used.Length; i++)
        {
            strip.Values[Used[i]] = (float)values[i];
        }

        return strip;
    }

    public void Dispose() => scope.Dispose();
}
