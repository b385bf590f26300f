using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Uncertainty;

namespace EllipseFit.Tests.Detection;

public class NestingTests
{
    [Fact]
    public void A_parent_is_the_smallest_row_with_a_size_that_encloses_another()
    {
        static Estimate Row(double x, double radius) => new() { Outline = Outline.Circle(x, 100, radius), Covariance = [] };
        Estimate[] rows =
        [
            Row(100, 5), Row(100, 80), Row(100, 20).Fail(ShapeChecks.Misshapen), Row(100, 40).Fail(ShapeChecks.Irregular),

            // One touches the largest from inside, and one crosses it.
            Row(170, 10), Row(25, 10), Estimate.Nothing,
        ];
        Assert.Equal([3, null, 3, 1, 1, null, null], Nesting.WithParents(rows, new(0, 0, 200, 200), default).Select(row => row.ParentId));
    }
}
