namespace EllipseFit.Sensing;

/// <summary>What a file says about its grey values, beyond the values themselves.</summary>
/// <param name="Lowest">The lowest value that the file's sample type can hold; −∞ for floats.</param>
/// <param name="Highest">The highest such value (255, 4095, a PGM's maximum); +∞ for floats.</param>
/// <param name="IsNonLinear">The file declares a curve, which counts as sRGB unless <see cref="DeclaredCurve"/> is set.</param>
internal sealed record SampleStorage(double Lowest, double Highest, bool IsNonLinear = false)
{
    public static SampleStorage Unbounded { get; } = new(double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>A PNG's gAMA gives its power; a JPEG and any other curve count as sRGB. Null where linear or undeclared.</summary>
    public ToneCurve? DeclaredCurve { get; init; } = IsNonLinear ? ToneCurve.Srgb : null;

    public bool IsNonLinear => DeclaredCurve is not null;

    /// <summary>A consumer file that declares nothing, and so may be linear or sRGB.</summary>
    public bool MayBeCurved { get; init; }

    /// <summary>The distance between neighbouring values, where the file states one, as FITS does with BSCALE.</summary>
    public double? Step { get; init; }

    /// <param name="declared">What the file says, which may be that it is linear; null where it says nothing.</param>
    /// <param name="isConsumer">Files of this kind are often sRGB without saying so.</param>
    public SampleStorage WithTone(ToneCurve? declared, bool isConsumer) =>
        this with { DeclaredCurve = declared is { IsLinear: false } ? declared : null, MayBeCurved = isConsumer && declared is null };
}
