namespace EllipseFit.Sensing;

/// <summary>What to fit where the stored values are no picture of the light: a palette's colours, say, or a frame less its data bar.</summary>
internal sealed record FittedValues(PixelBuffer Values, SampleStorage Storage)
{
    public FittedValues(double[] values, SampleStorage storage)
        : this(new PixelBuffer(values), storage)
    {
    }

    /// <summary>Where the values mix a clipped channel with unclipped ones; null if that is nowhere.</summary>
    public bool[]? PartlyClipped { get; init; }

    /// <summary>The same values in other places.</summary>
    public FittedValues Rearrange(PixelWalk walk)
    {
        bool[]? marks = PartlyClipped is null ? null : new bool[walk.Count];
        if (marks is not null)
        {
            walk.Copy<bool>(PartlyClipped, marks);
        }

        return this with { Values = Values.Take(walk), PartlyClipped = marks };
    }
}
