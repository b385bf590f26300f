using System.Numerics;
using EllipseFit.Detection;
using EllipseFit.Detection.Boards;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Detection;

/// <summary>In a crowd no dot stands out, and the spaces between dots look like dots.</summary>
public class CrowdTests
{
    private const int Columns = 7, Rows = 6, Turns = 12;

    private static readonly FindOptions Board = new() { Board = new(Columns, Rows), Threads = 1 };

    [Theory]
    [InlineData(45, 19, 1, 0.5, 3000)]
    [InlineData(27.4, 11.4, 1, 1.1, 3000)]
    [InlineData(29, 9, 0.55, 0.8, 3000)]
    [InlineData(21, 4.2, 0.8, 1.3, 300)]
    public void Every_dot_of_a_lattice_is_measured(double pitch, double radius, double squash, double blur, double light) => Assert.All(Enumerable.Range(0, Turns), turn =>
    {
        Ellipse[] dots = Lattice(pitch, radius, squash, turn);
        Expect.Measures(dots, [.. EllipseFinder.Find(Photograph(dots, blur, light, turn)).Where(fit => fit.IsUsable)]);
    });

    [Theory]
    [InlineData(15, 2.5, 1, 1.3, 280)]
    [InlineData(14.5, 5.8, 0.75, 1.2, 400)]
    public void A_board_of_unresolved_or_merging_dots_is_ordered(double pitch, double radius, double squash, double blur, double light) => Assert.All(Enumerable.Range(0, Turns), turn =>
    {
        Ellipse[] dots = Lattice(pitch, radius, squash, turn);
        IReadOnlyList<FitResult> fits = EllipseFinder.Find(Photograph(dots, blur, light, turn), null, Board);
        int[] order = [.. fits.Select(fit => Array.FindIndex(dots, dot => double.Hypot(dot.CenterX - fit.CenterX, dot.CenterY - fit.CenterY) < 0.7))];
        Assert.Equal(Enumerable.Range(0, dots.Length), order[0] == 0 ? order : order.Reverse());
    });

    [Theory]
    [InlineData(0)]
    [InlineData(17)]
    public void A_dot_that_is_not_there_is_not_made_up(int missing) => Assert.All(Enumerable.Range(0, Turns), turn =>
    {
        Ellipse[] dots = [.. Lattice(20, 6, 0.8, turn).Where((_, i) => i != missing)];
        Assert.Contains("with 1 missing", Assert.Throws<BoardNotFoundException>(() => EllipseFinder.Find(Photograph(dots, 1, 500, turn), null, Board)).Message);
    });

    [Theory]
    [InlineData(3.5, 1, true)]
    [InlineData(3.5, 4, false)]
    [InlineData(9, 1, false)]
    public void Two_ellipses_with_no_waist_may_be_one(double distance, double brighter, bool expected)
    {
        static ObjectParameters At(double x, double contrast) => new(Outline.From(new Ellipse(x, 0, 5, 3.5, 0)), 1.2, new(100 + contrast), new(100));
        Assert.Equal(expected, NeighborRules.MayBeHalves(At(0, 200), At(distance, 200 * brighter)));
    }

    /// <summary>Row by row, turned and then foreshortened along y.</summary>
    private static Ellipse[] Lattice(double pitch, double radius, double squash, int turn)
    {
        Complex[] points = [.. Enumerable.Range(0, Columns * Rows).Select(i => new Complex(i % Columns, i / Columns) * Complex.FromPolarCoordinates(pitch, 0.13 * turn))];
        (double left, double top) = (points.Min(point => point.Real), points.Min(point => point.Imaginary));
        return [.. points.Select(point => new Ellipse(point.Real - left + pitch, (point.Imaginary - top) * squash + pitch, radius, radius * squash, 0))];
    }

    private static EllipseImage Photograph(Ellipse[] dots, double blur, double light, int seed)
    {
        (int width, int height) = ((int)(dots.Max(dot => dot.CenterX + dot.SemiMajorAxis) + 20), (int)(dots.Max(dot => dot.CenterY + dot.SemiMajorAxis) + 20));
        return Scenes.Expose(width, Scenes.Light(width, height, light, blur, dots.Select(dot => (dot, -0.7 * light))), seed);
    }
}
