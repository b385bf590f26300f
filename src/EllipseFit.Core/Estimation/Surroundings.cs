using EllipseFit.Geometry;
using EllipseFit.Optics;

namespace EllipseFit.Estimation;

/// <summary>What else lies near the ellipses being fitted.</summary>
/// <param name="Neighbors">Other ellipses, whose light is taken as known.</param>
/// <param name="Obstacles">Places whose pixels are left out.</param>
/// <param name="IsCluttered">Whether things that nobody listed may be near, so that a fit must keep close to its edge.</param>
internal sealed record Surroundings(IReadOnlyList<ObjectParameters> Neighbors, IReadOnlyList<Outline> Obstacles, bool IsCluttered)
{
    // A neighbour's own estimate is no better than this share of its contrast.
    private static readonly Quadrature NeighborRule = new(3e-3);

    public static Surroundings Empty { get; } = new([], [], false);

    /// <summary>Where the ellipses lie inside another, the part of it that is clear of its edge.</summary>
    public Outline? Enclosure { get; init; }

    /// <summary>What the frame's objects have shown of their optics; null where there are no others to ask.</summary>
    public FrameOptics? Optics { get; init; }

    /// <summary>How far beyond an outline a fit looks.</summary>
    public double Margin(double edgeWidth, bool areLevelsKnown) =>
        IsCluttered ? 3 * edgeWidth + 2 : areLevelsKnown ? 4 * edgeWidth + 1 : 4 * edgeWidth + 4;

    /// <param name="ripple">What the picture's own edges allow, if that is more than a neighbour's estimate does.</param>
    public void ApplyTo(Patch patch, PatchModel model, double ripple)
    {
        for (int i = 0; i < Obstacles.Count; i++)
        {
            patch.LeaveOut(Obstacles[i], Obstacles[i]);
        }

        if (Enclosure is Outline enclosure)
        {
            patch.KeepInside(enclosure);
        }

        foreach (ObjectParameters neighbor in Neighbors)
        {
            model.AddNeighbor(neighbor, NeighborRule with { Ripple = Math.Max(NeighborRule.Ripple, ripple) });
        }
    }
}
