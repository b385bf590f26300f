using EllipseFit.Geometry;

namespace EllipseFit.Detection.Masks;

/// <summary>The middle of the side between a pixel of a region and one outside it. The true outline passes between their centres.</summary>
/// <param name="OutX">With <paramref name="OutY"/>, the step from the inner pixel to the outer.</param>
/// <param name="Beyond">The outer pixel's value, which is NaN past the border and where pixels are left out.</param>
internal readonly record struct Crack(double X, double Y, int OutX, int OutY, double Beyond)
{
    // In pixels: a fitted outline may miss the true one by about this much.
    private const double Slack = 0.25;

    public bool IsSeen => double.IsFinite(Beyond);

    /// <summary>Whether an outline has the inner pixel inside it and the outer one outside, or nearly so.</summary>
    public bool LiesOn(Outline outline, double slack = 0) =>
        (outline.SignedDistance(X - OutX / 2.0, Y - OutY / 2.0), outline.SignedDistance(X + OutX / 2.0, Y + OutY / 2.0)) is var (inner, outer)
        && inner < outer && inner < Slack + slack && outer > -Slack - slack;
}

/// <summary>Pixels of one value that are joined by their sides.</summary>
internal sealed class MaskRegion(double value)
{
    public double Value { get; } = value;

    public int PixelCount { get; set; }

    public PixelRegion Bounds { get; set; }

    /// <summary>The region above its first pixel, which is the one around it if any is.</summary>
    public MaskRegion? Above { get; init; }

    /// <summary>Each in order, with the region on its right. The first goes round the outside, and the others round holes.</summary>
    public List<Crack[]> Contours { get; } = [];
}
