using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>
/// The blobs of a frame that leave no doubt, where there are many, as on a board. Nearly all its edges are then either theirs or
/// faint clutter, and the searches for edges and crowds pass over both.
/// </summary>
internal sealed class ClearObjects
{
    private const int Fewest = 12;

    // In pixels: a smaller thing does not show its full contrast.
    private const double LeastSemiAxis = 2.5;

    // Of their median contrast: what counts as clutter.
    private const double Faint = 0.25;

    // An edge's slope for each unit of its contrast, in the pixels of the coarsest level that resolves it.
    private const double Steepness = 0.25;

    // In edge widths: beyond this an edge is less steep than clutter.
    private const double Flank = 3;

    private readonly List<Blob> blobs;
    private readonly OutlineIndex index;
    private readonly double floor, blotches;

    public ClearObjects(SearchInput input, List<Blob> all)
    {
        // A robust search is for something that may be fainter than all its glints.
        (all, blotches) = (input.Setup.Robust ? [] : all, input.Blotches);
        blobs = all.FindAll(blob => blob is { IsClean: true, Edge.IsTight: true, Wall: 0, Outline.SemiMinorAxis: > LeastSemiAxis });
        blobs = blobs.Count < Fewest ? [] : WithoutCores(blobs, new(input.Pyramid.Area, all), input.Workers);
        (blobs, index) = blobs.Count < Fewest ? ([], new(default)) : (blobs, new OutlineIndex(input.Pyramid.Area));
        blobs.ForEach(blob => index.Add(blob.Outline.Bounds(2)));
        floor = blobs.Count == 0 ? 0 : Faint * Quantiles.Select<double>([.. blobs.Select(blob => blob.Edge.Contrast)], blobs.Count / 2);
    }

    /// <summary>The least slope that is worth a look, for each pixel of a level. The coarse ones cost little, and still find a large faint object.</summary>
    public float LeastSlopeOn(in Raster level) => (float)(Steepness * Math.Max(floor, blotches) * (level.Bin switch { 1 => 1, 2 => 0.7, _ => 0 }));

    /// <summary>The pixels of some of a level's rows whose slope is their edges'.</summary>
    public PixelBits FlanksOn(in Raster level, int top, int height, Arena arena)
    {
        PixelBits bits = new(arena, level.Width, top, height);
        (double originX, double originY) = level.ToFrame(0, 0);
        foreach (int item in index.Near(new(level.Area.X, level.Area.Y + top * level.Bin, level.Area.Width, height * level.Bin)))
        {
            EdgeReading edge = blobs[item].Edge;
            double width = Math.Sqrt(Math.Max(edge.Width * edge.Width - edge.Smoothing, 0) + level.Variance + level.Bin * level.Bin / 3.0);
            bits.SetBand(edge.Outline.Resize(1.0 / level.Bin) with { X = (edge.Outline.X - originX) / level.Bin, Y = (edge.Outline.Y - originY) / level.Bin }, Flank * width / level.Bin);
        }

        return bits;
    }

    /// <summary>Those that have several others close around them.</summary>
    public List<Blob> Packed(Workers workers)
    {
        return workers.Where(blobs, blob =>
        {
            (double reach, int close) = (blob.Outline.SemiMinorAxis, 0);
            foreach (int item in index.Near(blob.Outline.Bounds(reach)))
            {
                close += blobs[item].Sign == blob.Sign && blob.Outline.GapTo(blobs[item].Outline) is > 0 and double gap && gap < reach ? 1 : 0;
            }

            return close >= 3;
        });
    }

    /// <summary>Whether a run of edge points only goes round one of them.</summary>
    public bool Own(ReadOnlySpan<EdgePoint> chain, in Raster level)
    {
        (double x, double y) = level.ToFrame(chain[chain.Length / 2].X, chain[chain.Length / 2].Y);
        foreach (int item in index.Near(Outline.Circle(x, y, level.Bin).Bounds(0)))
        {
            (Blob blob, bool isOn) = (blobs[item], true);
            for (int i = 0; isOn && i < chain.Length; i += 1 + chain.Length / 8)
            {
                (x, y) = level.ToFrame(chain[i].X, chain[i].Y);
                isOn = Math.Abs(blob.Outline.SignedDistance(x, y)) < 0.4 + 0.4 * level.Bin;
            }

            if (isOn)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>An edge with another close inside it may need its contour.</summary>
    private static List<Blob> WithoutCores(List<Blob> blobs, ProposalIndex all, Workers workers) => workers.Where(blobs, blob => !Array.Exists(all.Near(blob), core =>
        blob.Outline.Radius - core.Outline.Radius is > 0 and double wall && wall < 3 * (blob.Edge.Width + core.Edge.Width) && blob.Outline.RelativeRadius(core.Outline.X, core.Outline.Y) < 0.8));
}
