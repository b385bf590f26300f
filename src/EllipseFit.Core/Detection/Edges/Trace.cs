using System.Runtime.InteropServices;
using EllipseFit.Geometry;

namespace EllipseFit.Detection.Search;

/// <summary>What was found at one place on an outline.</summary>
internal enum Sighting : byte
{
    /// <summary>Outside the frame, or masked.</summary>
    OutOfView,
    Missing,
    Seen,
}

/// <summary>An ellipse in its level's pixels, and where along it the level has an edge.</summary>
/// <param name="Sightings">At even steps of the outline's parameter.</param>
/// <param name="Misfit">The RMS distance of the edge's points from the outline.</param>
/// <param name="Skew">The RMS sine of the angle between their normals and the outline's.</param>
internal sealed record Trace(Outline Outline, int Sign, Sighting[] Sightings, double Misfit, double Skew)
{
    public int Seen { get; } = MemoryMarshal.AsBytes(Sightings.AsSpan()).Count((byte)Sighting.Seen);

    public int InView { get; } = Sightings.Length - MemoryMarshal.AsBytes(Sightings.AsSpan()).Count((byte)Sighting.OutOfView);

    /// <summary>The share of the outline in view that has an edge.</summary>
    public double Support => (double)Seen / Math.Max(InView, 1);

    /// <summary>The share of the whole outline that has an edge.</summary>
    public double Coverage => (double)Seen / Sightings.Length;

    /// <summary>The length of the edge that it explains, less what its looseness costs.</summary>
    public double Worth => Coverage * (Outline.Sxx + Outline.Syy) * (1 - Misfit);
}
