using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;

namespace EllipseFit.Detection.Crowds;

/// <summary>Some fits of a frame, found by their place.</summary>
internal sealed class FitIndex
{
    private readonly OutlineIndex index;

    /// <param name="reach">How far beyond its outline a fit counts as near.</param>
    public FitIndex(IEnumerable<Solution> fits, PixelRegion area, Func<ObjectParameters, double>? reach = null)
    {
        (Fits, index) = ([.. fits], new(area));
        Fits.ForEach(fit => index.Add(fit.Answer.Outline.Bounds(reach?.Invoke(fit.Answer) ?? 0)));
    }

    public List<Solution> Fits { get; }

    public Solution[] Near(Outline outline, double margin) => index.Pick(outline.Bounds(margin), Fits);
}
