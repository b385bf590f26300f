namespace EllipseFit.Geometry;

/// <summary>The size of a pixel on the object, in nm, um, mm or m.</summary>
/// <param name="RelativeError">The standard error of the size, as a fraction of it.</param>
public sealed record PixelScale(double PixelWidth, double PixelHeight, string Unit, double RelativeError = 0)
{
    internal PixelScale ConvertTo(string unit)
    {
        double factor = LengthUnits.Factor(Unit, unit);
        return new(PixelWidth * factor, PixelHeight * factor, LengthUnits.Recognize(unit)!, RelativeError);
    }
}
