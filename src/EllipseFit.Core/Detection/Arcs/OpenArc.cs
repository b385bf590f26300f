using EllipseFit.Detection.Search;
using EllipseFit.Geometry;

namespace EllipseFit.Detection.Arcs;

/// <summary>A stretch of edge that one outline follows.</summary>
/// <param name="Sign">+1 where the hollow side is the brighter, or the line is bright.</param>
/// <param name="Places">In order, a pixel of its level apart.</param>
/// <param name="Offsets">Of the edge from each place; NaN where it is broken.</param>
/// <param name="Strength">The edge's mean slope, for each pixel of its level.</param>
internal sealed record OpenArc(Outline Outline, int Sign, OutlineNormal[] Places, double[] Offsets, double Strength, bool IsClosed)
{
    /// <summary>The frame's pixels to one of the level on which it was seen.</summary>
    public int Bin { get; init; } = 1;

    /// <summary>Whether the edge goes on past an end, and only drifts off the outline.</summary>
    public bool HasVagueEnd { get; init; }

    public OutlineNormal Middle => Places[Places.Length / 2];

    public double Length => Places.Length * Bin;

    /// <summary>From end to end, in radians.</summary>
    public double Turn => Places.Sum(place => place.Curvature) * Bin;

    public double Misfit => Math.Sqrt(Offsets.Where(double.IsFinite).Average(offset => offset * offset));

    /// <summary>Length times turn is eight times the height above its chord.</summary>
    public double Prominence => Length * Turn * Strength;

    public OpenArc ToFrame(Raster raster)
    {
        (double x, double y) = raster.ToFrame(Outline.X, Outline.Y);
        Outline outline = Outline.Resize(raster.Bin) with { X = x, Y = y };
        return this with
        {
            Outline = outline,
            Bin = raster.Bin,
            Places = Array.ConvertAll(Places, place => OutlineNormal.At(outline, place.Cos, place.Sin)),
            Offsets = Array.ConvertAll(Offsets, offset => offset * raster.Bin),
        };
    }
}
