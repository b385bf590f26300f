using EllipseFit.Optics;

namespace EllipseFit.Estimation;

/// <summary>What is known of one parameter before the pixels are seen.</summary>
/// <param name="Weight">One over the variance of its pull towards the centre; 0 for none.</param>
internal readonly record struct Prior(double Center, double Weight, double Lowest = double.NegativeInfinity, double Highest = double.PositiveInfinity)
{
    public static Prior None { get; } = new(0, 0);
}

/// <summary>How a held block is treated, by how significant its score is. Significance is in normal deviations.</summary>
/// <param name="Doubt">The share of its uncertainty that counts even where nothing hints at it.</param>
/// <param name="Hinted">From here the rest of its uncertainty, and the step that it would take, begin to count.</param>
/// <param name="Called">From here they count in full, and the block is freed if it may be.</param>
internal sealed record BlockRule(double Doubt, double Hinted, double Called)
{
    /// <summary>What most images have a little of. Noise frees it in one fit of a hundred, at a small cost.</summary>
    public static BlockRule Usual { get; } = new(0.6, 0.3, 2.3);

    /// <summary>What few images have, or what a frame has already measured. Noise frees it in one fit of a thousand.</summary>
    public static BlockRule Rare { get; } = new(0, 1.3, 3.1);

    /// <summary>What is taken on trust, since doubting it would triple a small disc's errors. Noise calls for it in one fit of ten thousand.</summary>
    public static BlockRule Trusted { get; } = new(0, 2.7, 3.7);

    /// <summary>What only the whole frame can judge.</summary>
    public static BlockRule OfFrame { get; } = new(0, double.MaxValue, double.PositiveInfinity);

    /// <summary>From 0 where nothing hints at the block to 1 where it is called for.</summary>
    public double Belief(double significance) => significance > Hinted ? Math.Min((significance - Hinted) / (Called - Hinted), 1) : 0;
}

/// <summary>Some neighbouring parameters that are held, tested and freed together.</summary>
internal sealed record Block(string Name, int First, int Size, BlockRule Rule)
{
    /// <summary>False for what the user gave, which can only widen the errors.</summary>
    public bool MayBeFreed { get; init; } = true;

    /// <summary>Whether only a step upwards means anything.</summary>
    public bool IsOneSided { get; init; }

    /// <summary>The interior that the object has once the block is free.</summary>
    public Interior? Interior { get; init; }
}
