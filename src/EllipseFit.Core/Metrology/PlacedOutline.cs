using EllipseFit.Estimation;
using EllipseFit.Geometry;

namespace EllipseFit.Metrology;

/// <summary>What a distance or a bolt circle needs of a fit, which may have been through a CSV. Lengths are in its unit.</summary>
/// <param name="Outline">Not valid where nothing was found.</param>
/// <param name="Covariance">Of the outline's five numbers.</param>
internal sealed record PlacedOutline(Outline Outline, double[] Covariance, string Unit)
{
    public string? Source { get; init; }

    public int Frame { get; init; }

    public int? Channel { get; init; }

    public int Id { get; init; }

    public int? ParentId { get; init; }

    public bool IsUsable { get; init; }

    public bool HasCenter { get; init; }

    public bool HasSize { get; init; }

    public FitFlags Flags { get; init; }

    /// <summary>Null unless it was converted from square pixels.</summary>
    public double? PixelSize { get; init; }

    /// <summary>The relative error of the unit, where <see cref="Covariance"/> leaves it out.</summary>
    public double ScaleError { get; init; }

    public static PlacedOutline Of(FitResult fit) => new(fit.ScaledOutline, fit.ScaledCovariance, fit.Unit)
    {
        Source = fit.Source,
        Frame = fit.Frame,
        Channel = fit.Channel,
        Id = fit.Id,
        ParentId = fit.ParentId,
        IsUsable = fit.IsUsable,
        HasCenter = fit.HasCenter,
        HasSize = fit.HasSize,
        Flags = fit.Flags,
        PixelSize = fit.PixelWidth == fit.PixelHeight ? fit.PixelWidth : null,
        ScaleError = fit.Scale?.RelativeError ?? 0,
    };

    /// <exception cref="FormatException">One of the units is pixels, and the other is not.</exception>
    public PlacedOutline In(string unit)
    {
        if (unit == Unit)
        {
            return this;
        }

        double factor = unit == LengthUnits.Pixel || Unit == LengthUnits.Pixel
            ? throw new FormatException($"One fit is in {Unit} and another in {unit}. Fit them all with the same -Unit.")
            : LengthUnits.Factor(Unit, unit);
        return this with { Outline = Outline.Stretch(factor, factor), Covariance = Array.ConvertAll(Covariance, value => value * factor * factor), Unit = unit, PixelSize = PixelSize * factor };
    }
}
