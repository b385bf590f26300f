namespace EllipseFit.Sensing;

/// <summary>What to fit where the stored values are no picture of the light: a palette's colours, say, or a frame less its data bar.</summary>
internal sealed record FittedValues(double[] Pixels, SampleStorage Storage)
{
    /// <summary>Where the values mix a clipped channel with unclipped ones; null if that is nowhere.</summary>
    public bool[]? PartlyClipped { get; init; }

    /// <summary>The same values in other places.</summary>
    public FittedValues Rearrange(Func<double[], double[]> move) => this with
    {
        Pixels = move(Pixels),
        PartlyClipped = PartlyClipped is null ? null : Array.ConvertAll(move(Array.ConvertAll(PartlyClipped, isClipped => isClipped ? 1.0 : 0)), value => value > 0),
    };
}
