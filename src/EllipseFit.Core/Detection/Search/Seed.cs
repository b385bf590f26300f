namespace EllipseFit.Detection.Search;

/// <summary>A place that is brighter (+1) or darker (−1) than its surroundings at one level's scale.</summary>
/// <param name="Strength">The difference, on the pyramid's scale.</param>
/// <param name="Value">The level's value there.</param>
/// <param name="IsOutstanding">Whether it is far stronger than the texture nearby, and not just one of a strong crowd.</param>
internal readonly record struct Seed(float X, float Y, int Level, int Sign, float Strength, float Value, bool IsOutstanding)
{
    /// <summary>Of the disc that this level answers to most.</summary>
    public double Radius => 1.9 * (1 << Level);
}
