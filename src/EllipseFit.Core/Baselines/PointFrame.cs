using EllipseFit.Geometry;

namespace EllipseFit.Baselines;

/// <summary>Coordinates centred on a set of points and scaled to it, which keep an algebraic fit well conditioned.</summary>
internal readonly record struct PointFrame(double X, double Y, double Scale)
{
    public static PointFrame Of(IReadOnlyCollection<(double X, double Y)> points)
    {
        (double x, double y) = (points.Average(point => point.X), points.Average(point => point.Y));
        return new(x, y, Math.Sqrt(points.Average(point => (point.X - x) * (point.X - x) + (point.Y - y) * (point.Y - y))));
    }

    public (double X, double Y) FromPixels((double X, double Y) point) => ((point.X - X) / Scale, (point.Y - Y) / Scale);

    public Outline ToPixels(Outline outline) => outline.Stretch(Scale, Scale).Translate(X, Y);
}
