using EllipseFit.Geometry;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Calibration;

/// <summary>Puts each view's dots at their places on the board.</summary>
internal static class BoardGeometry
{
    /// <summary>A homography needs four dots, and a view must have some to spare.</summary>
    public const int FewestDots = 6;

    // The dots' shapes tell the ratio of the two spacings to a few per cent.
    private const double Distinct = 0.1;

    /// <summary>Whether the dots fix a pose: they are enough, and no line holds all but one of them.</summary>
    public static bool FixesPose(IReadOnlyList<BoardDot> dots, bool isStaggered)
    {
        (long X, long Y)[] sites = [.. dots.Select(dot => SiteOf(dot, isStaggered)).Distinct()];
        return sites.Length >= FewestDots && new[] { (0, 1), (0, 2), (1, 2) }.All(pair =>
        {
            ((long x, long y), (long toX, long toY)) = (sites[pair.Item1], sites[pair.Item2]);
            return sites.Count(site => (toX - x) * (site.Y - y) != (toY - y) * (site.X - x)) > 1;
        });
    }

    /// <summary>The rows' spacing as the dots' shapes give it: the board is seen square on in the frame where a dot is a circle.</summary>
    public static double ApparentRowSpacing(BoardView view, LensSetup setup)
    {
        Dictionary<(long X, long Y), Outline> outlines = view.Dots.DistinctBy(dot => (dot.Column, dot.Row)).ToDictionary(dot => SiteOf(dot, setup.Staggered), dot => dot.Outline);
        int step = setup.Staggered ? 2 : 1;
        return setup.ColumnStep * Length(0, step) / Length(step, 0);

        double Length(int dx, int dy) => outlines
            .Select(dot => outlines.TryGetValue((dot.Key.X + dx, dot.Key.Y + dy), out Outline next) ? dot.Value.RelativeRadius(next.X, next.Y) : double.NaN)
            .Where(double.IsFinite).Median();
    }

    /// <summary>A square or partial board may be numbered with its columns as rows, which matters where their spacings differ.</summary>
    public static AdjustedView Place(BoardView view, LensSetup setup)
    {
        double ratio = (setup.RowSpacing ?? setup.ColumnStep) / setup.ColumnStep;
        bool isTurned = Math.Abs(Math.Log(ratio)) > Distinct && Math.Log(ApparentRowSpacing(view, setup) / setup.ColumnStep) / Math.Log(ratio) < -0.5;
        double turn = isTurned ? ratio : 1;
        return new(view, Array.ConvertAll(view.Dots, dot => new AdjustedDot(dot, SiteOf(dot, setup.Staggered).X * setup.ColumnStep * turn, dot.Row / turn)));
    }

    private static (long X, long Y) SiteOf(BoardDot dot, bool isStaggered) => (isStaggered ? 2L * dot.Column + (dot.Row & 1) : dot.Column, dot.Row);
}
