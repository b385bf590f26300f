using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Sensing;

namespace EllipseFit.Baselines;

/// <summary>An estimate beside the truth, in pixels: what a <see cref="ComparisonRow"/> shows.</summary>
internal sealed record Comparison(Estimator Estimator, bool Succeeded, Ellipse Ellipse, Ellipse? Truth, UnitBox Box)
{
    /// <summary>The names of the five parameters, in the order of every index here.</summary>
    public static IReadOnlyList<string> Parameters { get; } = ["CenterX", "CenterY", "SemiMajorAxis", "SemiMinorAxis", "AngleDegrees"];

    public string? Source { get; init; }

    public int Frame { get; init; }

    public int? Channel { get; init; }

    public int Id { get; init; }

    /// <summary>The image, where there is no file to read it from again.</summary>
    public EllipseImage? Image { get; init; }

    public double[]? Errors { get; init; }

    public bool? CoversTruth { get; init; }

    public FitFlags? Flags { get; init; }

    public double? AlgebraicError => Truth is { } truth ? Conic.AlgebraicError(Ellipse, truth, Box) : null;

    public static double Parameter(Ellipse ellipse, int index) => index switch
    {
        0 => ellipse.CenterX,
        1 => ellipse.CenterY,
        2 => ellipse.SemiMajorAxis,
        3 => ellipse.SemiMinorAxis,
        _ => ellipse.AngleDegrees,
    };

    /// <summary>Angles wrap, and a true circle has none to deviate from.</summary>
    public double? Deviation(int index) => Truth switch
    {
        not { } => null,
        { } truth when index < 4 => Parameter(Ellipse, index) - Parameter(truth, index),
        { } truth => truth.SemiMajorAxis == truth.SemiMinorAxis ? double.NaN : Ellipse.WrapDegrees(Ellipse.AngleDegrees - truth.AngleDegrees),
    };
}
