using EllipseFit.Geometry;

namespace EllipseFit.Detection.Search;

/// <summary>What was seen of an edge. Levels are on the pyramid's scale.</summary>
/// <param name="Width">The edge's standard deviation, with the smoothing that it was seen through.</param>
/// <param name="Smoothing">The variance of that smoothing.</param>
internal sealed record EdgeReading(Outline Outline, double Inside, double Outside, double Width, double Smoothing)
{
    /// <summary>Of the level just outside, from ray to ray.</summary>
    public double Scatter { get; init; }

    /// <summary>The share of the rays inside the frame whose edge lies on the outline.</summary>
    public double Support { get; init; }

    /// <summary>The share of those rays that never come halfway down to the outside.</summary>
    public double Open { get; init; }

    /// <summary>The share of all rays that lie inside the frame.</summary>
    public double Visible { get; init; } = 1;

    /// <summary>The white noise of one sample.</summary>
    public double Noise { get; init; }

    public double Contrast => Math.Abs(Inside - Outside);

    /// <summary>Whether the rays end on the outline and reach the background, so that there is no more to the shape.</summary>
    public bool IsTight => this is { Open: 0, Visible: > 0.6 } && Support > (Outline.SemiMajorAxis < 1.6 * Outline.SemiMinorAxis ? 0.87 : 0.96);
}
