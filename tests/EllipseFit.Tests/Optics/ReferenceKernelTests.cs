using EllipseFit.Geometry;
using EllipseFit.Optics;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Optics;

public class ReferenceKernelTests
{
    [SharedFact]
    public void The_response_agrees_with_quadrature_over_the_interior() => Assert.All(SharedData.ReadCsv("reference/exact-response.csv"), row =>
    {
        Outline outline = Outline.From(new Ellipse(row["CenterX"], row["CenterY"], row["SemiMajorAxis"], row["SemiMinorAxis"], row["AngleDegrees"]));
        double[] line = ReferenceKernel.Render(Figure.Of(outline, row["Blur"]), new(0, (int)row["Y"], (int)row["Width"], 1));
        Expect.Close(row["Response"], line[(int)row["X"]], 1e-10);
    });

    [Theory]
    [InlineData("Flat", 30)]
    [InlineData("Dome", 6)]
    [InlineData("Ring", 10)]
    public void Every_derivative_agrees_with_finite_differences(string interior, int count) => DrawnFigure.Any(interior, 0.4).Always(
        drawn =>
        {
            PixelRegion region = new((int)drawn.Values[2] - 16, (int)drawn.Values[3] - 1, 24, 4);
            double[][] planes = ReferenceKernel.RenderWithDerivatives(drawn.At(drawn.Values), region);
            for (int i = 0; i < drawn.Values.Length; i++)
            {
                Expect.Close(Numbers.Slope(values => ReferenceKernel.Render(drawn.At(values), region), drawn.Values, i, 1e-6), planes[1 + i], 1e-6, $"Derivative {i}");
            }
        },
        count);

    [Fact]
    public void Neither_blur_nor_pixels_lose_light() => Properties.Outlines.Always(
        outline =>
        {
            PixelRegion region = outline.Bounds(7);
            Expect.Close(outline.Area, ReferenceKernel.Render(Figure.Of(outline, 0.8), region).Sum(), 1e-8);
            Expect.Close(outline.Area, Coverage(outline, region).Sum(), 1e-8);
        },
        20);

    [Fact]
    public void A_vanishing_blur_leaves_the_share_of_each_pixel_that_is_covered()
    {
        Outline outline = Outline.From(new Ellipse(5.3, 4.6, 4, 2.2, 35));
        Expect.Close(Coverage(outline, outline.Bounds(2)), ReferenceKernel.Render(Figure.Of(outline, 0.01), outline.Bounds(2)), 2e-3);
    }

    [Fact]
    public void A_dome_follows_its_profile()
    {
        double[] line = ReferenceKernel.Render(Figure.Of(Outline.Circle(0, 0, 40), 0.7, Interior.Parse("Dome"), 0.8), new(0, 0, 35, 1));
        Expect.Close([.. line.Select((_, x) => 0.2 + 0.8 * Math.Sqrt(1 - x * x / 1600.0))], line, 2e-3);
    }

    private static double[] Coverage(Outline outline, PixelRegion region) =>
        [.. Enumerable.Range(0, region.Count).Select(i => PixelCoverage.Of(outline, region.X + i % region.Width, region.Y + i / region.Width))];
}
