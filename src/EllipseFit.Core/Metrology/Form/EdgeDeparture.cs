using EllipseFit.Estimation;

namespace EllipseFit.Metrology;

/// <summary>One place on an object's real edge, and how far it is from the fitted outline.</summary>
public sealed class EdgeDeparture
{
    internal EdgeDeparture(FitResult fit, double angleDegrees, Measured departure, double x, double y) =>
        (Source, Frame, Channel, Id, Unit, AngleDegrees, Departure, DepartureError, X, Y) =
            (fit.Source, fit.Frame, fit.Channel, fit.Id, fit.Unit, angleDegrees, departure.Value, departure.Error, x, y);

    public string? Source { get; }

    public int Frame { get; }

    public int? Channel { get; }

    /// <summary>Of the fit.</summary>
    public int Id { get; }

    /// <summary>As seen from the fit's centre, from +x towards +y, from 0 to 360.</summary>
    public double AngleDegrees { get; }

    /// <summary>At right angles to the outline; positive outside it.</summary>
    public double Departure { get; }

    public double DepartureError { get; }

    public double X { get; }

    public double Y { get; }

    public string Unit { get; }
}
