using EllipseFit.Numerics;

namespace EllipseFit.Geometry;

/// <summary>Derivatives of the conversions between an <see cref="Outline"/> and a <see cref="Conic"/>, row-major.</summary>
internal static class ConicJacobians
{
    /// <summary>The 6×6 covariance of an outline's unit-norm conic.</summary>
    public static double[] UnitCovariance(Outline outline, ReadOnlySpan<double> covariance) => FlatMatrix.Propagate(
        Normalize(Conic.From(outline)), FlatMatrix.Propagate(FromOutline(outline), covariance, Outline.Size), Conic.Size);

    /// <summary>The 6×5 derivative of <see cref="Conic.From"/>. Unlike the paper's, it holds at circles and at 90°.</summary>
    public static double[] FromOutline(Outline outline)
    {
        (double x, double y, double xx, double xy, double yy) = outline;
        (double a, double b, double c, double d, double e, _) = Conic.From(outline);
        double determinant = outline.Determinant;

        // The quadratic part is adj(S)² / det(S)²; the arguments are the changes of adj(S)² and of det(S).
        double[] Reshape(double da, double db, double dc, double dDeterminant)
        {
            (double scale, double shrink) = (1 / (determinant * determinant), 2 * dDeterminant / determinant);
            return Conic.AboutPoint(x, y, da * scale - a * shrink, db * scale - b * shrink, dc * scale - c * shrink).ToArray();
        }

        double[][] columns =
        [
            [0, 0, 0, -2 * a, -b, -d],
            [0, 0, 0, -b, -2 * c, -e],
            Reshape(0, -2 * xy, 2 * xx, yy),
            Reshape(2 * xy, -2 * (xx + yy), 2 * xy, -2 * xy),
            Reshape(2 * yy, -2 * xy, 0, xx),
        ];
        return [.. Enumerable.Range(0, Conic.Size).SelectMany(row => columns.Select(column => column[row]))];
    }

    /// <summary>The 6×6 derivative of <see cref="Conic.Normalize"/>.</summary>
    public static double[] Normalize(Conic conic)
    {
        double[] unit = conic.Normalize().ToArray();
        double norm = conic.Norm;
        return [.. unit.SelectMany((left, row) => unit.Select((right, column) => ((row == column ? 1 : 0) - left * right) / norm))];
    }
}
