using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Optics;

/// <summary>What one number of a field does to the light.</summary>
internal enum FieldRole
{
    /// <summary>Multiplies all light above the black level.</summary>
    Gain,

    /// <summary>Adds to all pixels alike.</summary>
    Stray,

    /// <summary>Adds to the background's level.</summary>
    Outside,

    /// <summary>Adds to the objects' levels.</summary>
    Inside,
}

/// <summary>Where fields are stated: lighting from a point, and textures along an outline.</summary>
/// <param name="Harmonics">How many waves a texture may have around the outline.</param>
internal readonly record struct FieldFrame(double X, double Y, Outline Outline, int Harmonics)
{
    // The cost grows with their square, so the larger number is only for a texture that the smaller has failed on.
    private const int MostHarmonics = 12, MostFineHarmonics = 32;

    /// <summary>A texture's half wave is no shorter than the band that shows it is wide.</summary>
    public static FieldFrame Around(Outline outline, double edgeWidth, bool isFine = false) =>
        new(outline.X, outline.Y, outline, (int)Math.Clamp(Math.Round(outline.Radius / (1.2 * edgeWidth + 1)), 2, isFine ? MostFineHarmonics : MostHarmonics));
}

/// <summary>A smooth change of the light from place to place, as a weighted sum of fixed functions.</summary>
internal abstract class Field
{
    public abstract string Name { get; }

    /// <summary>How many of its first functions are the same all round an outline, and so no sign of a texture.</summary>
    public virtual int RoundCount => 0;

    /// <summary>How many functions in a row are the same, each in another role.</summary>
    public virtual int Repeats => 1;

    public abstract int SizeIn(in FieldFrame frame);

    public abstract FieldRole RoleOf(int index);

    /// <summary>The standard deviation of a weight's prior: for a gain as it is, and otherwise as a share of the contrast.</summary>
    public abstract double SpreadOf(int index, in FieldFrame frame);

    /// <summary>What a function adds to the levels that are stated for an object at a point.</summary>
    public virtual double At(int index, in FieldFrame frame, double x, double y) => 0;

    /// <summary>What some weights add to the contrast at an angle of the outline.</summary>
    public virtual double OnEdge(ReadOnlySpan<double> weights, double angle) => 0;

    /// <summary>Each function at some pixels, whose places are given from a window's corner.</summary>
    public abstract void Fill(in FieldFrame frame, PixelRegion window, Strip xs, Strip ys, ReadOnlySpan<Strip> functions);
}
