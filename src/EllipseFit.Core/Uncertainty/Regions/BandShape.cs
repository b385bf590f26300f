namespace EllipseFit.Uncertainty;

/// <summary>A band's two boundaries as polygons, and its size.</summary>
/// <param name="Inner">Empty where the band has no hole.</param>
/// <param name="MaximumWidth">Infinite where the band has no end; the outer boundary is then cut off.</param>
internal sealed record BandShape((double X, double Y)[] Outer, (double X, double Y)[] Inner, double MaximumWidth)
{
    public static BandShape Undefined { get; } = new([], [], double.NaN);

    public double Area => double.IsFinite(MaximumWidth) ? AreaOf(Outer) - AreaOf(Inner) : MaximumWidth;

    private static double AreaOf((double X, double Y)[] polygon) =>
        Math.Abs(polygon.Zip(polygon.Skip(1), (a, b) =>
            (a.X - polygon[0].X) * (b.Y - polygon[0].Y) - (a.Y - polygon[0].Y) * (b.X - polygon[0].X)).Sum()) / 2;
}
