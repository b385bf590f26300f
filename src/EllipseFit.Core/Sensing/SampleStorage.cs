namespace EllipseFit.Sensing;

/// <summary>What a file says about its grey values, beyond the values themselves.</summary>
/// <param name="Lowest">The lowest value that the file's sample type can hold; −∞ for floats.</param>
/// <param name="Highest">The highest such value (255, 4095, a PGM's maximum); +∞ for floats.</param>
/// <param name="IsNonLinear">The file is a JPEG, or declares a tone curve other than a straight line.</param>
internal sealed record SampleStorage(double Lowest, double Highest, bool IsNonLinear = false)
{
    public static SampleStorage Unbounded { get; } = new(double.NegativeInfinity, double.PositiveInfinity);
}
