using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics.Vectorized;

namespace EllipseFit.Optics;

/// <summary>A flat copy of a shape, grown by a margin and scaled about its centre.</summary>
/// <param name="WeightSlope">The derivative of the weight by the interior's fraction.</param>
/// <param name="GrowthSlope">The derivative of the growth by the wall's width.</param>
internal readonly record struct Layer(double Scale, double Weight, double WeightSlope, double Growth = 0, double GrowthSlope = 0);

/// <summary>The one number of an interior in which its light is linear.</summary>
/// <param name="IsOptional">Whether it is held at 0 until the residuals call for it.</param>
internal sealed record FractionRange(double Lowest, double Highest, bool IsOptional);

/// <summary>
/// How brightness varies across an object, usually as a stack of flat layers. To add one, derive from this class and
/// list it in <see cref="All"/>.
/// </summary>
public abstract class Interior
{
    internal const int MaximumLayers = 65;

    private static readonly Interior[] All =
    [
        new AutoInterior(),
        new FlatInterior(),
        new DomeInterior(),
        new RingInterior(),
        new TexturedInterior(),
        new SpotInterior(),
    ];

    private protected Interior()
    {
    }

    public static Interior Default => All[0];

    public static IReadOnlyList<string> Names => Array.ConvertAll(All, interior => interior.Name);

    public abstract string Name { get; }

    internal static Interior Flat => All[1];

    internal static Interior Dome => All[2];

    internal static Interior Ring => All[3];

    internal static Interior Textured => All[4];

    /// <summary>Those that are flat while their own numbers are 0, so that a flat fit's residuals can call for them.</summary>
    internal static Interior[] Refinements { get; } = Array.FindAll(All, interior => interior.RefinesFlat);

    /// <summary>Null where the profile has no such number.</summary>
    internal virtual FractionRange? Fraction => null;

    internal virtual bool HasWall => false;

    /// <summary>False for light that has no edge for the optics to blur.</summary>
    internal virtual bool HasEdge => true;

    /// <summary>How the levels may vary on either side of the edge.</summary>
    internal virtual Field? Texture => null;

    private protected virtual bool RefinesFlat => false;

    public static Interior Parse(string name) =>
        Array.Find(All, interior => interior.Name.Equals(name?.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw new ArgumentException($"'{name}' is not an interior. Use one of: {string.Join(", ", Names)}.");

    public override string ToString() => Name;

    /// <summary>Writes the layers and returns their number.</summary>
    internal virtual int GetLayers(in Figure figure, Span<Layer> layers)
    {
        layers[0] = new(1, 1, 0);
        return 1;
    }

    /// <summary>For one that refines a flat interior: how the level changes with the fraction, at a share of the way from the edge to the centre.</summary>
    internal virtual void ByFraction(in Floats depth, out Floats slope) => slope = Floats.Zero;

    /// <summary>How far inside and outside the outline a fit looks.</summary>
    /// <param name="margin">How far past a plain edge its surroundings let it look.</param>
    /// <remarks>A flat interior tells only its level, which a band shows as well, and nearer to where it matters.</remarks>
    internal virtual (double Inside, double Outside) Reach(in Figure figure, double margin) => (4 * Quadrature.EdgeWidth(figure.Blur) + 4, margin);

    /// <summary>The sum of the response over all pixels.</summary>
    internal virtual double Light(Outline outline, double fraction, double wall) => outline.Area;

    /// <summary>The outline and the share of the contrast with which it looks like a flat, blurred ellipse.</summary>
    internal virtual (Outline Outline, double Contrast) Resembling(Outline flat, double blur) => (flat, 1);

    /// <summary>The response and its derivatives, in a <see cref="ResponseLayout"/>.</summary>
    internal virtual void Respond(in Figure figure, in TileGrid grid, Quadrature rule, Arena arena, Strip output)
    {
        if (ChordKernel.Draws(figure))
        {
            ChordKernel.Integrate(figure, grid, rule, arena, output);
        }
        else
        {
            ContourKernel.Integrate(figure, grid, rule, arena, output);
        }
    }

    /// <summary>The response in plain double precision, row by row.</summary>
    internal virtual double[] Render(in Figure figure, PixelRegion region, CancellationToken cancellation) => ReferenceKernel.Render(figure, region, cancellation);
}
