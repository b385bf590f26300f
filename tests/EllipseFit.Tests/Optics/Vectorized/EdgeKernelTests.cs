using CsCheck;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Optics;
using EllipseFit.Optics.Vectorized;
using EllipseFit.Tests.Checks;

namespace EllipseFit.Tests.Optics.Vectorized;

[Trait(Traits.Category, Traits.Vectors)]
public class EdgeKernelTests
{
    private static readonly Quadrature Rule = new(1e-3);

    /// <summary>Outlines whose sharpest bend has a radius of 4 to 20 widths of the edge, and streaks that take up to half of the blur's variance.</summary>
    private static Gen<(DrawnFigure Drawn, double[] Optics)> Cases(string interior) => Gen.Select(
        Properties.OneOf(Shape.Default, Shape.Parse("Circle"), Shape.Parse("Circle").OnPixels(1.3)),
        Gen.Double[0.2, 1.2],
        Gen.Double[4, 20],
        Gen.Double[1, 1.8],
        Gen.Double[0, 180],
        Gen.Double[-0.5, 0.5],
        (shape, blur, bend, elongation, angle, stretch) =>
        {
            double minor = Math.Min(bend * elongation * Quadrature.EdgeWidth(blur), 14) + 2, variance = Math.Max(stretch, 0) * blur * blur;
            double[] size = new double[shape.SizeCount];
            shape.FromOutline(Outline.From(new Ellipse(0, 0, elongation * minor, minor, angle)), size);
            double[] wall = Interior.Parse(interior).HasWall ? [1.5] : [];
            return (new DrawnFigure(shape, Interior.Parse(interior), [blur, 0.3, angle / 180, bend % 1, .. size, .. wall]), new[] { 0, 0, 0, 0, 0.6 * variance, -0.8 * variance, elongation - 1 });
        });

    [Theory]
    [InlineData("Flat")]
    [InlineData("Ring")]
    public void It_agrees_with_the_plain_kernel_within_its_own_bound(string interior) => Cases(interior).Always(
        given =>
        {
            (DrawnFigure drawn, double[] optics) = given;
            PixelRegion window = drawn.At(drawn.Values).Outline.Bounds(6);
            double bound = Rule.Ripple * EdgeKernel.Strain(TermOf(drawn.Values[0], optics), EdgeKernel.CurvatureOf(drawn.At(drawn.Values)), Rule);
            Expect.Close(PointSpread.Render(drawn.At(drawn.Values), optics, window), Planes(drawn, drawn.Values, optics, window)[0], drawn.Interior.HasWall ? 2 * bound : 1.2 * bound);
        },
        25);

    [Theory]
    [InlineData("Flat")]
    [InlineData("Ring")]
    public void Its_derivatives_agree_with_finite_differences(string interior) => Cases(interior).Always(
        given =>
        {
            (DrawnFigure drawn, double[] optics) = given;
            PixelRegion window = drawn.At(drawn.Values).Outline.Bounds(4);
            double[][] planes = Planes(drawn, drawn.Values, optics, window);
            for (int index = 0; index < drawn.Values.Length; index++)
            {
                // They leave out how the bend, and a streak's angle to the edge, change along the outline. Those terms are odd across the edge, so they move no error.
                double[] slope = Numbers.Slope(at => Planes(drawn, at, optics, window)[0], drawn.Values, index, 0.005);
                Expect.Close(slope, planes[1 + index], (optics[4] == 0 ? 0.04 : 0.08) * slope.Max(Math.Abs) + 1e-4, $"Number {index}");
            }
        },
        15);

    [Theory]
    [InlineData(0.9, 40)]
    [InlineData(3, 90)]
    [InlineData(3, 30)]
    public void The_response_alone_agrees_with_the_plain_kernel_however_straight_the_edge(double blur, double minor)
    {
        using Arena.Scope scope = Arena.Current.Open();
        Figure figure = Figure.Of(Outline.From(new Ellipse(0.3, -0.4, 1.2 * minor, minor, 25)), blur);
        (PixelRegion window, GaussianTerm term) = (new(0, 0, 128, 128), new(1, blur));
        TileGrid grid = TileGrid.Cover(Arena.Current, window);
        Strip output = Arena.Current.RentStrip(grid.Count);
        new EdgeKernel(Arena.Current, grid, .., figure, [term]).Respond(figure, term, 2e-3, output, 1);
        Expect.Close(ReferenceKernel.Render(figure, window), Array.ConvertAll(output.Values.ToArray(), value => (double)value), 5e-4);
    }

    [Fact]
    public void It_leaves_domes_and_other_shapes_to_the_contour_integral()
    {
        Assert.Equal(double.PositiveInfinity, EdgeKernel.CurvatureOf(Figure.Of(Outline.Circle(0, 0, 50), 1, Interior.Dome, 0.5)));
        Assert.Equal(double.PositiveInfinity, EdgeKernel.CurvatureOf(new(new EggShape(), 0, 0, [50, 0, 50, 0.03, 0.03], 1, Interior.Flat, 0)));
    }

    private static GaussianTerm TermOf(double blur, double[] optics)
    {
        using Arena.Scope scope = Arena.Current.Open();
        PointSpread spread = new(Arena.Current);
        spread.Expand([blur, .. optics], double.PositiveInfinity);
        return spread.Terms[0];
    }

    /// <summary>The response, and its derivatives in the order of a drawn figure's values, row by row.</summary>
    private static double[][] Planes(DrawnFigure drawn, double[] values, double[] optics, PixelRegion window)
    {
        using Arena.Scope scope = Arena.Current.Open();
        (TileGrid grid, ResponseLayout layout, GaussianTerm term) = (TileGrid.Cover(Arena.Current, window), new(drawn.Shape, drawn.Interior), TermOf(values[0], optics));
        Strip output = Arena.Current.RentStrip(ResponseLayout.RoomFor(grid, drawn.Shape));
        new EdgeKernel(Arena.Current, grid, .., drawn.At(values), [term]).Integrate(drawn.At(values), [term], [(TermOf(values[0] + 1e-6, optics).Blur - term.Blur) / 1e-6], 1e-6, output);
        double[] Read(int plane) =>
            [.. Enumerable.Range(0, window.Count).Select(i => (double)output[grid.TileAt(i % window.Width / Lanes.Width, i / window.Width) * layout.Stride + plane][i % window.Width % Lanes.Width])];
        double[] byFraction = layout.HasFraction ? Read(layout.ByFraction) : new double[window.Count];
        return [Read(ResponseLayout.Value), Read(ResponseLayout.Xx), byFraction, .. Enumerable.Range(ResponseLayout.ByGeometry, values.Length - 2).Select(Read)];
    }
}
