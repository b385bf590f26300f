using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Optics;

namespace EllipseFit.Detection.Masks;

/// <summary>A hard mask's image formation: a pixel has the object's value if its centre is inside the outline.</summary>
internal sealed class MaskModel(Outline outline, Shape shape, double foreground, double background) : IFittedModel
{
    public double[] Render(PixelRegion region) =>
        [.. Enumerable.Range(0, region.Count).Select(i => outline.RelativeRadius(region.X + i % region.Width, region.Y + i / region.Width) <= 1 ? foreground : background)];

    /// <summary>All that is random in a mask is where the grid lies.</summary>
    public Estimate Resample(Random random, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        (double dx, double dy) = (random.NextDouble(), random.NextDouble());
        List<Crack> cracks = [];
        void AddEnds(Outline seen, double offset, double across, Func<double, double, int, Crack> crack)
        {
            for (double line = Math.Ceiling(seen.Y - seen.HalfHeight - across) + across; line < seen.Y + seen.HalfHeight; line++)
            {
                (double left, double right) = seen.Chord(line);
                (left, right) = (Math.Ceiling(left - offset) + offset, Math.Floor(right - offset) + offset);
                cracks.AddRange(left <= right ? [crack(left - 0.5, line, -1), crack(right + 0.5, line, 1)] : []);
            }
        }

        AddEnds(outline, dx, dy, (x, y, side) => new(x, y, side, 0, background));
        AddEnds(new(outline.Y, outline.X, outline.Syy, outline.Sxy, outline.Sxx), dy, dx, (y, x, side) => new(x, y, 0, side, background));
        return CrackFit.Of(cracks, shape, outline) is CrackFit fit ? new() { Outline = fit.Outline, Covariance = fit.Covariance() } : Estimate.Nothing;
    }
}
