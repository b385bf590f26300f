using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Estimation;

public sealed partial class FitResult
{
    /// <summary>
    /// The coefficients of a·x² + b·xy + c·y² + d·x + e·y + f = 0, in the coordinates and unit of the columns. They have
    /// unit norm, and the left side is negative inside the ellipse.
    /// </summary>
    public double[] GetConic() => Conic.From(ScaledOutline).Normalize().ToArray();

    /// <summary>The 6×6 covariance of <see cref="GetConic"/>. It is singular, since the norm is fixed.</summary>
    public double[][] GetConicCovariance()
    {
        // As in the columns, the error of the pixel size adds to the sizes and not to the centre.
        double[] sizes = [0, 0, ScaledOutline.Sxx, ScaledOutline.Sxy, ScaledOutline.Syy];
        double variance = Math.Pow(Scale?.RelativeError ?? 0, 2);
        double[] covariance = [.. ScaledCovariance.Select((value, i) => value + variance * sizes[i / Outline.Size] * sizes[i % Outline.Size])];
        return FlatMatrix.ToRows(ConicJacobians.UnitCovariance(ScaledOutline, covariance), Conic.Size);
    }

    /// <summary>The fit in the paper's unit box of the whole image, whatever the unit of the columns.</summary>
    public UnitBoxFit ToUnitBox() => new(ConvertTo(null), new UnitBox(Origin.ImageWidth, Origin.ImageHeight));
}
