namespace EllipseFit.Optics;

/// <summary>A flat copy of a shape, scaled about its centre.</summary>
/// <param name="WeightSlope">The derivative of the weight with respect to the interior's fraction.</param>
internal readonly record struct Layer(double Scale, double Weight, double WeightSlope);

/// <summary>
/// How brightness varies inside a shape, as a stack of flat layers. To add one, derive from this class and list it in
/// <see cref="All"/>.
/// </summary>
public abstract class Interior
{
    internal const int MaximumLayers = 65;

    private static readonly Interior[] All =
    [
        new FlatInterior(),
        new DomeInterior(),
    ];

    private protected Interior()
    {
    }

    public static Interior Default => All[0];

    public static IReadOnlyList<string> Names => Array.ConvertAll(All, interior => interior.Name);

    public abstract string Name { get; }

    /// <summary>Whether the profile has a fitted number in [0, 1].</summary>
    internal abstract bool HasFraction { get; }

    public static Interior Parse(string name) =>
        Array.Find(All, interior => interior.Name.Equals(name?.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw new ArgumentException($"'{name}' is not an interior. Use one of: {string.Join(", ", Names)}.");

    public override string ToString() => Name;

    /// <summary>Writes the layers, whose weights add up to 1, and returns their number.</summary>
    /// <param name="sharpness">The shape's radius over the width of its edge.</param>
    internal abstract int GetLayers(double fraction, double sharpness, Span<Layer> layers);
}
