using EllipseFit.Geometry;
using EllipseFit.Optics;

namespace EllipseFit.Estimation;

/// <summary>A plane of grey values: a level at some point, and its change per pixel.</summary>
internal readonly record struct Level(double Value, double SlopeX = 0, double SlopeY = 0)
{
    public bool IsSloped => SlopeX != 0 || SlopeY != 0;

    public Level Moved(double dx, double dy) => this with { Value = Value + SlopeX * dx + SlopeY * dy };
}

/// <summary>Everything that a fit solves for, as a start or as an answer. Levels are linear grey values at the centre.</summary>
internal sealed record ObjectParameters(Outline Outline, double Blur, Level Foreground, Level Background)
{
    /// <summary>The shape's own numbers, once a fit has found them.</summary>
    public double[]? Size { get; init; }

    public double Fraction { get; init; } = 0.5;

    /// <summary>For a start: whether the search saw a whole, clear edge, so that something is there even if no fit holds on to it.</summary>
    public bool IsPlain { get; init; }

    public double Contrast => Foreground.Value - Background.Value;

    /// <summary>
    /// How much of the background's slope the foreground has besides its own. Whether shading adds light or scales it, a
    /// bright thing tilts at least as much as its surroundings, and a dark one at least in proportion to its level.
    /// A large one is left to show its own slope.
    /// </summary>
    public double Sway => Outline.SemiMinorAxis > 10 ? 0 : Contrast > 0 ? 1 : Background.Value > 0 ? Math.Max(Foreground.Value / Background.Value, 0) : 0;

    public double EdgeWidth => Quadrature.EdgeWidth(Blur);

    public double[] SizeFor(Shape shape)
    {
        if (Size is not null)
        {
            return Size;
        }

        double[] size = new double[shape.SizeCount];
        shape.FromOutline(Outline, size);
        return size;
    }

    public Figure ToFigure(Shape shape, Interior interior) => new(shape, Outline.X, Outline.Y, SizeFor(shape), Blur, interior, Fraction);
}
