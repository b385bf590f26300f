namespace EllipseFit.Tracking;

/// <summary>Which links and tracks are allowed.</summary>
internal sealed record TrackOptions
{
    /// <summary>The longest link once the field's movement is taken out, in the points' unit. Null to learn it.</summary>
    public double? MaximumDistance { get; init; }

    /// <summary>For how many steps in a row an object may be missing.</summary>
    public int MaximumGap { get; init; } = 3;

    /// <summary>In points.</summary>
    public int MinimumLength { get; init; } = 1;

    /// <summary>The share of the links that may be expected to be wrong. The most doubtful are cut until it is met.</summary>
    public double MaximumErrorRate { get; init; } = 0.005;
}
