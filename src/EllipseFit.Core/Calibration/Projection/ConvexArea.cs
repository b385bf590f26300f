namespace EllipseFit.Calibration;

/// <summary>The convex hull of some points in the image.</summary>
internal sealed class ConvexArea
{
    /// <summary>Andrew's monotone chain.</summary>
    public ConvexArea(IEnumerable<(double X, double Y)> points)
    {
        (double X, double Y)[] sorted = [.. points];
        Array.Sort(sorted);
        Corners = [.. Chain(sorted).SkipLast(1), .. Chain(Enumerable.Reverse(sorted)).SkipLast(1)];
    }

    public (double X, double Y)[] Corners { get; }

    public double Area => Sides.Sum(side => Turn(default, side.From, side.To)) / 2;

    private IEnumerable<((double X, double Y) From, (double X, double Y) To)> Sides => Corners.Select((corner, i) => (corner, Corners[(i + 1) % Corners.Length]));

    public bool Contains(double x, double y) => Corners.Length > 2 && Sides.All(side => Turn(side.From, side.To, (x, y)) >= 0);

    private static double Turn((double X, double Y) a, (double X, double Y) b, (double X, double Y) c) => (b.X - a.X) * (c.Y - a.Y) - (b.Y - a.Y) * (c.X - a.X);

    private static List<(double X, double Y)> Chain(IEnumerable<(double X, double Y)> points)
    {
        List<(double X, double Y)> chain = [];
        foreach ((double X, double Y) point in points)
        {
            while (chain.Count > 1 && Turn(chain[^2], chain[^1], point) <= 0)
            {
                chain.RemoveAt(chain.Count - 1);
            }

            chain.Add(point);
        }

        return chain;
    }
}
