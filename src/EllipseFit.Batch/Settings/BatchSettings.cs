using EllipseFit.Detection;
using EllipseFit.Imaging.Measuring;
using EllipseFit.Published;

namespace EllipseFit.Batch.Settings;

/// <summary>Everything that a batch's rows depend on besides its files.</summary>
internal sealed record BatchSettings
{
    public MeasureSettings Measure { get; init; } = new();

    /// <summary>Null for all frames.</summary>
    public int[]? Frame { get; init; }

    public int? Channel { get; init; }

    public bool Upright { get; init; }

    public ModelKind Model { get; init; }

    /// <summary>Every ellipse of a frame, instead of the most prominent.</summary>
    public bool Find { get; init; }

    /// <summary>Each frame of a file starts from the one before.</summary>
    public bool Follow { get; init; }

    /// <summary>A board's columns and rows.</summary>
    public int[]? Grid { get; init; }

    public bool Staggered { get; init; }

    public bool Partial { get; init; }

    /// <summary>Returns these settings, or throws an <see cref="ArgumentException"/> if no image could suit them.</summary>
    public BatchSettings Validate()
    {
        if (!Find && (Grid is not null || Staggered || Partial))
        {
            throw new ArgumentException("-Grid, -Staggered and -Partial need -Find.");
        }

        if (Find && (Measure.Options.InitialEllipse is not null || Model != ModelKind.Exact))
        {
            throw new ArgumentException("-InitialEllipse and -Model cannot go with -Find.");
        }

        if (Follow && (Find || Model != ModelKind.Exact))
        {
            throw new ArgumentException("-Follow cannot go with -Find or -Model Published.");
        }

        if (Measure.Options.Arc && (Find || Follow))
        {
            throw new ArgumentException("-Arc cannot go with -Find or -Follow.");
        }

        if (Model == ModelKind.Published)
        {
            PublishedFitter.Check(Measure.Options);
        }

        _ = ToFindOptions();
        return this;
    }

    public FindOptions ToFindOptions() => FindSettings.ToOptions(Grid, Staggered, Partial);
}
