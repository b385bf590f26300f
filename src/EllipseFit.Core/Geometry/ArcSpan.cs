namespace EllipseFit.Geometry;

/// <summary>A stretch of an outline, in its own angle t, which rises from +x towards +y.</summary>
internal sealed record ArcSpan(double From, double Sweep)
{
    /// <summary>The stretch from the place nearest to one point to that nearest to another.</summary>
    public static ArcSpan Between(Outline outline, (double X, double Y) first, (double X, double Y) last)
    {
        double AngleOf((double X, double Y) point) => outline.ToUnitCircle(point.X, point.Y) is var (u, v) ? Math.Atan2(v, u) : 0;
        return new(AngleOf(first), Positive(AngleOf(last) - AngleOf(first)));
    }

    public bool Contains(double cos, double sin) => Positive(Math.Atan2(sin, cos) - From) <= Sweep;

    private static double Positive(double angle) => angle - Math.Tau * Math.Floor(angle / Math.Tau);
}
