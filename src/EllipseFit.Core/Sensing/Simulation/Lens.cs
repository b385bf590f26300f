using EllipseFit.Optics;

namespace EllipseFit.Sensing;

/// <summary>A kind of optics that the simulator can draw, as the weights of the <see cref="RadialProfile"/> nearest to it.</summary>
internal sealed record Lens(string Name, double[] Weights)
{
    private static readonly Lens[] All =
    [
        new("Gaussian", [0, 0, 0, 0]),
        new("Airy", [-0.35, 0.18, 0.07, -0.22]),
        new("Defocus", [-0.8, 0.09, 0, -0.9]),
        new("Halo", [0, 0.15, 0.05, 0]),
        new("Sharpened", [-0.3, -0.3, 0, 0]),
    ];

    public static Lens Gaussian => All[0];

    public static IReadOnlyList<string> Names => Array.ConvertAll(All, lens => lens.Name);

    public static Lens Parse(string name) =>
        Array.Find(All, lens => lens.Name.Equals(name?.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw new ArgumentException($"'{name}' is no kind of optics. Use one of: {string.Join(", ", Names)}.");
}
