using EllipseFit.Geometry;

namespace EllipseFit.Estimation;

/// <summary>A value with its standard error, which is 0 where the value was held fixed.</summary>
internal readonly record struct Measured(double Value, double Error)
{
    public static Measured Undefined { get; } = new(double.NaN, double.NaN);
}

/// <summary>What an estimator found for one ellipse, in whole-image pixels and stored grey values.</summary>
internal sealed record Estimate
{
    public const FitFlags UnusableFlags = FitFlags.NoContrast | FitFlags.NotConverged | FitFlags.PoorFit | FitFlags.Unresolved;

    /// <summary>The answer for an image with nothing in it.</summary>
    public static Estimate Nothing { get; } = new()
    {
        Outline = Outline.Undefined,
        Covariance = [.. Enumerable.Repeat(double.NaN, Outline.Size * Outline.Size)],
        Flags = FitFlags.NoContrast,
    };

    public required Outline Outline { get; init; }

    /// <summary>Of the outline's five numbers, row-major. A constrained shape's is singular.</summary>
    public required double[] Covariance { get; init; }

    public Measured Blur { get; init; } = Measured.Undefined;

    public Measured Foreground { get; init; } = Measured.Undefined;

    public Measured Background { get; init; } = Measured.Undefined;

    public Measured? DomeFraction { get; init; }

    public Measured? Flux { get; init; }

    public Measured? WallWidth { get; init; }

    public Measured? FormDeviation { get; init; }

    public double? VisibleFraction { get; init; }

    public string? Interior { get; init; }

    public string? Reason { get; init; }

    public int? ParentId { get; init; }

    /// <summary>All but <see cref="FitFlags.NearlyCircular"/>, which depends on the shape of a pixel.</summary>
    public FitFlags Flags { get; init; }

    public double ReducedChiSquare { get; init; } = double.NaN;

    public int Iterations { get; init; }

    /// <summary>How many of the outline's five numbers were free.</summary>
    public int DegreesOfFreedom { get; init; } = Outline.Size;

    /// <summary>The pixels that the fit looked at.</summary>
    public PixelRegion Window { get; init; }

    public IFittedModel? Model { get; init; }

    /// <summary>Whether an ellipse was found, even one too small to size.</summary>
    public bool IsEllipse => (Flags & UnusableFlags & ~FitFlags.Unresolved) == 0;

    public bool IsUsable => (Flags & UnusableFlags) == 0;

    public bool HasSize => IsUsable;

    public bool HasCenter => IsEllipse;

    /// <summary>The answer for a thing that plainly stands out although no ellipse holds on to it: where it is, with no errors.</summary>
    public static Estimate Rough(Outline outline, Observation observation) =>
        Nothing with { Outline = observation.Setup.Shape.Nearest(outline), Flags = FitFlags.PoorFit | observation.Setup.Flags, Window = outline.Bounds(4).Intersect(observation.Area) };
}
