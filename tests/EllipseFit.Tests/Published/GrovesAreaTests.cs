using CsCheck;
using EllipseFit.Published;
using EllipseFit.Tests.Checks;

namespace EllipseFit.Tests.Published;

public class GrovesAreaTests
{
    [Fact]
    public void The_rectangles_of_any_tiling_add_up_to_the_ellipse() =>
        Gen.Select(Gen.Double[0.05, 8], Gen.Double[0.05, 8], Gen.Double[0.3, 20], Gen.Double[0.3, 20], Gen.Double.Unit, Gen.Double.Unit).Always(
            (a, b, width, height, shiftX, shiftY) =>
            {
                (int columns, int rows) = ((int)(a / width) + 2, (int)(b / height) + 2);
                double sum = Enumerable.Range(-columns, 2 * columns + 1).Sum(i => Enumerable.Range(-rows, 2 * rows + 1).Sum(j =>
                    GrovesArea.Intersect(a, b, (i + shiftX) * width, (j + shiftY) * height, width, height)));
                Assert.Equal(Math.PI * a * b, sum, 1e-10);
            }, count: 300);

    [Theory]
    [InlineData(3.0, 2.0, 1.0, 1.0)]
    [InlineData(2.5, 1.4, 1.5, 1.2)]
    [InlineData(1.0, 1.9, 1.0, 1.0)]
    [InlineData(-2.9, 0.5, 1.0, 0.6)]
    [InlineData(2.0, -1.2, 1.2, 1.0)]
    [InlineData(0.5, 0.5, 1.0, 1.0)]
    [InlineData(0.3, -0.2, 5.0, 5.0)]
    public void Each_case_agrees_with_a_sum_over_strips(double x, double y, double width, double height)
    {
        const int Strips = 200_000;
        double expected = Enumerable.Range(0, Strips).Sum(i =>
        {
            double half = 2 * Math.Sqrt(Math.Max(0, 1 - Math.Pow((x + width * ((i + 0.5) / Strips - 0.5)) / 3, 2)));
            return Math.Max(0, Math.Min(half, y + height / 2) - Math.Max(-half, y - height / 2)) * width / Strips;
        });
        Assert.Equal(expected, GrovesArea.Intersect(3, 2, x, y, width, height), 1e-7);
    }
}
