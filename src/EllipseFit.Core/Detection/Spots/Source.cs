namespace EllipseFit.Detection.Spots;

/// <summary>One spot of a frame, as the search last left it.</summary>
internal sealed class Source(Spot start)
{
    public Spot Spot { get; set; } = start;

    /// <summary>Where the search first put it.</summary>
    public Spot Start { get; } = start;

    /// <summary>Null until it has been fitted.</summary>
    public SpotMeasurement? Fit { get; set; }

    /// <summary>Whether it is one of a blend that only the frame's common shape could part, and so keeps that shape.</summary>
    public bool IsTied { get; set; }

    /// <summary>What it was when it was last tried as two.</summary>
    public Spot? Unsplit { get; set; }

    public bool IsGone { get; set; }
}
