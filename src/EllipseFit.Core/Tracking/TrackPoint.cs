using System.Numerics;

namespace EllipseFit.Tracking;

/// <summary>One sighting of an object.</summary>
/// <param name="LogSize">NaN where it is unknown.</param>
/// <param name="LogFlux">Of the flux's magnitude; NaN where it is unknown.</param>
/// <param name="Sign">+1 for a bright object, −1 for a dark one, and 0 where it is unknown.</param>
internal readonly record struct TrackPoint(double X, double Y, float LogSize = float.NaN, float LogFlux = float.NaN, int Sign = 0)
{
    public Complex Place => new(X, Y);

    /// <param name="contrast">Stands in for the flux's sign where there is no flux.</param>
    public static TrackPoint Of(double x, double y, double? diameter, double? flux, double? contrast = null) =>
        new(x, y, Log(diameter), Log(flux), (flux ?? contrast) switch { > 0 => 1, < 0 => -1, _ => 0 });

    private static float Log(double? value) => (float)Math.Log(Math.Abs(value ?? 0)) is var log && float.IsFinite(log) ? log : float.NaN;
}
