using EllipseFit.Geometry;
using EllipseFit.Optics;

namespace EllipseFit.Estimation;

/// <summary>A plane of grey values: a level at some point, and its change per pixel.</summary>
internal readonly record struct Level(double Value, double SlopeX = 0, double SlopeY = 0)
{
    public Level Moved(double dx, double dy) => this with { Value = Value + SlopeX * dx + SlopeY * dy };
}

/// <summary>Everything that a fit solves for, as a start or as an answer. Levels are linear grey values at the centre.</summary>
internal sealed record ObjectParameters(Outline Outline, double Blur, Level Foreground, Level Background)
{
    /// <summary>The shape's own numbers, once a fit has found them.</summary>
    public double[]? Size { get; init; }

    /// <summary>Flat for a start, unless the search saw something else.</summary>
    public Interior Interior { get; init; } = Interior.Flat;

    public double Fraction { get; init; } = 0.5;

    public double Wall { get; init; }

    public double[] OpticsShape { get; init; } = PointSpread.PlainShape;

    /// <summary>The lighting and the texture that were fitted with it.</summary>
    public FieldValues Lighting { get; init; } = FieldValues.None;

    /// <summary>For a start: whether the search saw a whole, clear edge, so that something is there even if no fit holds on to it.</summary>
    public bool IsPlain { get; init; }

    /// <summary>For a start: whether its many look-alikes vouch for it.</summary>
    public bool IsOfCrowd { get; init; }

    /// <summary>For a start: whether its texture may need many short waves, as fringes do.</summary>
    public bool HasFineTexture { get; init; }

    public double Contrast => Foreground.Value - Background.Value;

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

    /// <summary>A start that looks the same with another interior.</summary>
    public ObjectParameters As(Interior interior)
    {
        (Outline outline, double share) = interior.Resembling(Outline, Blur);
        return interior == Interior ? this
            : outline == Outline ? this with { Interior = interior }
            : this with { Interior = interior, Outline = outline, Size = null, Foreground = Foreground with { Value = Background.Value + share * Contrast } };
    }

    /// <summary>Its size, blur and levels carried on by a share of the way that they have come from an earlier fit's. It keeps at least half its size and its blur.</summary>
    public ObjectParameters Beyond(ObjectParameters earlier, double share)
    {
        double On(double now, double before) => now + share * (now - before);
        return this with
        {
            Outline = Outline.Grow(Math.Max(share * (Outline.Radius - earlier.Outline.Radius), -Outline.SemiMinorAxis / 2)),
            Size = null,
            Blur = Math.Max(On(Blur, earlier.Blur), Blur / 2),
            Foreground = Foreground with { Value = On(Foreground.Value, earlier.Foreground.Value) },
            Background = Background with { Value = On(Background.Value, earlier.Background.Value) },
        };
    }

    public Figure ToFigure(Shape shape) => new(shape, Outline.X, Outline.Y, SizeFor(shape), Blur, Interior, Fraction, Wall);
}
