using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Metrology;

/// <summary>
/// The least distance between two outlines, from how far each reaches in every direction. Side by side it is the widest strip that
/// parts them, and one inside the other the thinnest place of the wall. Where they cross, both are negative, and the nearer to 0 counts.
/// </summary>
internal static class OutlineGap
{
    private const int Directions = 180, Refinements = 40;

    public static Measured Between(PlacedOutline first, PlacedOutline second)
    {
        (PlacedOutline large, PlacedOutline small) = first.Outline.Area > second.Outline.Area ? (first, second) : (second, first);
        double Reach(PlacedOutline fit, double angle) => Math.SinCos(angle) is var (sin, cos)
            ? (fit.Outline.X - large.Outline.X) * cos + (fit.Outline.Y - large.Outline.Y) * sin + fit.Outline.Extent(cos, sin)
            : 0;
        double Overlap(double angle) => Reach(large, angle) + Reach(small, angle + Math.PI);
        double Wall(double angle) => Reach(large, angle) - Reach(small, angle);
        (double apart, double thinnest) = (LeastOf(Overlap), LeastOf(Wall));
        if (-Overlap(apart) >= Wall(thinnest))
        {
            return new(-Overlap(apart), Math.Sqrt(VarianceOf(large, apart) + VarianceOf(small, apart + Math.PI)));
        }

        // Of a wall that is even within its errors, noise picks the thinnest place, so the error must reach back to the mean.
        double error = Math.Sqrt(VarianceOf(large, thinnest) + VarianceOf(small, thinnest));
        double unevenness = Enumerable.Range(0, Directions).Average(i => Wall(Math.Tau * i / Directions)) - Wall(thinnest);
        return new(Wall(thinnest), unevenness < 3 * error ? double.Hypot(error, unevenness / 2) : error);
    }

    /// <summary>Of how far an outline reaches in a direction, which its point with that normal decides alone.</summary>
    private static double VarianceOf(PlacedOutline fit, double angle)
    {
        (Outline outline, (double sin, double cos)) = (fit.Outline, Math.SinCos(angle));
        double extent = outline.Extent(cos, sin);
        OutlineNormal farthest = OutlineNormal.At(outline, (outline.Sxx * cos + outline.Sxy * sin) / extent, (outline.Sxy * cos + outline.Syy * sin) / extent);
        return FlatMatrix.Variance(farthest.Slopes(), fit.Covariance);
    }

    /// <summary>The angle at which a function of the direction is least.</summary>
    private static double LeastOf(Func<double, double> function)
    {
        (double best, double step) = (Enumerable.Range(0, Directions).Select(i => Math.Tau * i / Directions).MinBy(function), Math.Tau / Directions);
        for (int i = 0; i < Refinements; i++)
        {
            step *= 0.6;
            best = function(best - step) < function(best) ? best - step : function(best + step) < function(best) ? best + step : best;
        }

        return best;
    }
}
