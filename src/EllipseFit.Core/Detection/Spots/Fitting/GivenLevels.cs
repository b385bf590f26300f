using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Spots;

/// <summary>Holds a free fit to the background and the foreground that were given, by conditioning its normal distribution on them.</summary>
internal static class GivenLevels
{
    private const int Size = SpotMeasurement.Size;

    // In errors: a given level that is further off than this is doubted, and the step that it causes counts as error.
    private const double Doubted = 3.9;

    /// <returns>The fit, and how far a doubted level has moved its radius.</returns>
    public static (SpotMeasurement Fit, double Shift) Hold(SpotMeasurement fit, SpotField field)
    {
        (double radius, bool isDoubted) = (fit.Spot.Outline.Radius, false);
        if (field.Setup.Background is double background)
        {
            fit = Condition(fit, [0, 0, 0, 0, 0, 0, 1], (background - field.Zero) / field.Unit - fit.Sky.Level, ref isDoubted);
        }

        if (field.Setup.Foreground is double foreground)
        {
            // The peak is nearly linear in logarithms. The flux then takes up what is left.
            double peak = (foreground - field.Zero) / field.Unit - fit.Sky.Level;
            fit = Condition(fit, SpotErrors.TopGradient(fit.Spot), fit.Spot.Peak * Math.Log(peak / fit.Spot.Peak), ref isDoubted);
            fit = fit with { Spot = Spot.WithPeak(fit.Spot.Outline, (foreground - field.Zero) / field.Unit - fit.Sky.Level) };
        }

        return (fit, !isDoubted ? 0 : fit.Spot.Outline.Radius == radius ? radius : Math.Abs(fit.Spot.Outline.Radius - radius));
    }

    private static SpotMeasurement Condition(SpotMeasurement fit, double[] gradient, double change, ref bool isDoubted)
    {
        double variance = FlatMatrix.Variance(gradient, fit.Covariance);
        double[] gain = [.. fit.Covariance.Chunk(Size).Select(row => FlatMatrix.Dot(row, gradient) / variance)], covariance = (double[])fit.Covariance.Clone();
        bool isOff = !(change * change < Doubted * Doubted * variance);
        SpotErrors.Add(covariance, gain, (isOff ? change * change : 0) - variance * (1 - 1e-9));
        (Outline old, double flux) = fit.Spot;
        Outline outline = new(old.X + gain[0] * change, old.Y + gain[1] * change, old.Sxx + gain[2] * change, old.Sxy + gain[3] * change, old.Syy + gain[4] * change);
        isDoubted |= isOff;
        return !outline.IsValid ? fit : fit with
        {
            Spot = new(outline, flux + gain[SpotMeasurement.FluxAt] * change),
            Sky = fit.Sky with { Level = fit.Sky.Level + gain[SpotMeasurement.SkyAt] * change },
            Covariance = covariance,
        };
    }
}
