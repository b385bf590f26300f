using EllipseFit.Geometry;

namespace EllipseFit.Metrology;

/// <summary>Points to be fitted, in one unit, and what is known of them.</summary>
internal sealed record PointSet((double X, double Y)[] Points)
{
    /// <summary>The standard error of each coordinate, where the user gives it.</summary>
    public double? Error { get; init; }

    /// <summary>The errors of the fits whose centres they are. A hole can be further out of place than that, but not surer.</summary>
    public double LeastError { get; init; }

    public string Unit { get; init; } = LengthUnits.Pixel;

    /// <summary>The size of the square pixels from which they were converted.</summary>
    public double? PixelSize { get; init; }

    /// <summary>The relative error of the unit, which all points share.</summary>
    public double ScaleError { get; init; }

    public string? Source { get; init; }

    public int Frame { get; init; }

    public int? Channel { get; init; }
}
