using CsCheck;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;
using EllipseFit.Uncertainty;

namespace EllipseFit.Tests.Uncertainty;

/// <summary>The bands' geometry, on estimates with a made-up covariance.</summary>
public class ConfidenceRegionTests
{
    private static readonly EllipseImage Blank = new(1, 1, [0]);

    [Theory]
    [InlineData(RegionMethod.Geometric, 0.0)]
    [InlineData(RegionMethod.Geometric, 1e6)]
    [InlineData(RegionMethod.Algebraic, 0.0)]
    [InlineData(RegionMethod.Algebraic, 1e6)]
    public void A_circle_with_only_its_radius_in_doubt_has_a_ring(RegionMethod method, double offset)
    {
        double[] covariance = new double[25];
        covariance[12] = covariance[14] = covariance[22] = covariance[24] = 1e-6;
        Estimate estimate = new() { Outline = Outline.Circle(offset, -offset, 500), Covariance = covariance, DegreesOfFreedom = 3 };
        ConfidenceRegion region = Create(estimate, method);
        double reach = 1e-3 * Math.Sqrt(7.8147);
        Assert.Equal(7.8147, region.CriticalValue, 1e-4);
        Assert.Equal(2 * reach, region.MaximumBandWidth, 1e-6);
        Assert.Equal(Math.Tau * 500 * 2 * reach, region.BandArea, 1e-2);
        Assert.Equal([false, true, true, false], new[] { -1.01, -0.99, 0.99, 1.01 }.Select(
            share => region.Covers(new(offset, -offset, 500 + share * reach, 500 + share * reach, 17))));
        Assert.False(region.Contains(offset, -offset));
    }

    [Theory]
    [InlineData(RegionMethod.Geometric)]
    [InlineData(RegionMethod.Algebraic)]
    public void The_boundaries_part_what_is_contained_from_what_is_not(RegionMethod method) =>
        Gen.Select(Gen.Double[4, 300], Gen.Double[0.2, 1], Gen.OneOf(Gen.Const(90.0), Gen.Double[-90, 90]), Gen.Double[-1, 1].Array[25]).Always(
            (a, ratio, angle, mixing) =>
            {
                Estimate estimate = new() { Outline = Outline.From(new Ellipse(5000, -70, a, a * ratio, angle)), Covariance = FlatMatrix.Propagate(mixing, Identity(4e-4), 5) };
                ConfidenceRegion region = Create(estimate, method);
                bool ContainsAt(double[] point, double factor) => region.Contains(5000 + (point[0] - 5000) * factor, -70 + (point[1] + 70) * factor);
                double[][][] boundaries = region.GetBoundaries();
                Assert.All(boundaries, boundary => Assert.InRange(boundary.Length, 100, 360));
                Assert.All(
                    boundaries[0].Where((_, i) => i % 7 == 0), point => Assert.True(ContainsAt(point, 1 - 1e-3 / a) && !ContainsAt(point, 1 + 1e-3 / a)));
                Assert.All(
                    boundaries[1].Where((_, i) => i % 7 == 0), point => Assert.True(ContainsAt(point, 1 + 1e-3 / a) && !ContainsAt(point, 1 - 1e-2 / a)));
                Assert.True(region.Covers(estimate.Outline.ToEllipse()));
            }, count: 25);

    [Fact]
    public void The_error_of_a_tangent_agrees_with_finite_differences() => Gen.Select(Gen.Double[-4, 4], Gen.Double[-1, 1].Array[5]).Always(
        (angle, direction) =>
        {
            (double ny, double nx) = Math.SinCos(angle);
            Outline At(double step) => Outline.From([.. new[] { 3.0, 4, 9, 2, 5 }.Zip(direction, (value, d) => value + step * d)]);
            double Support(Outline outline) => outline.X * nx + outline.Y * ny + outline.Extent(nx, ny);
            SupportFunction support = new(At(0), [.. direction.SelectMany(left => direction.Select(right => left * right))]);
            Assert.Equal(Math.Abs(Support(At(1e-6)) - Support(At(-1e-6))) / 2e-6, support.At(nx, ny).Error, 1e-6);
        });

    [Fact]
    public void A_wide_band_has_no_hole_and_an_algebraic_one_no_end()
    {
        Estimate estimate = new() { Outline = Outline.From(new Ellipse(0, 0, 8, 1, 30)), Covariance = Identity(0.3) };
        Assert.Empty(Create(estimate, RegionMethod.Geometric).GetBoundaries()[1]);
        Assert.True(Create(estimate, RegionMethod.Geometric).Contains(0, 0));
        Assert.Equal(double.PositiveInfinity, Create(estimate, RegionMethod.Algebraic).BandArea);
    }

    [Fact]
    public void Columns_follow_the_fits_unit_and_methods_stay_in_pixels()
    {
        FitResult fit = new(
            new Estimate { Outline = Outline.From(new Ellipse(20, 30, 8, 4, 30)), Covariance = Identity(0.01) }, new FitOrigin(Blank, Blank.Bounds));
        (ConfidenceRegion pixels, ConfidenceRegion scaled) =
            (ConfidenceRegion.Create(fit), ConfidenceRegion.Create(fit.ConvertTo(new PixelScale(0.5, 0.2, "um"))));
        Assert.Equal(("um", 10), (scaled.Unit, scaled.CenterX));
        Assert.Equal(0.1 * pixels.BandArea, scaled.BandArea, 1e-3 * scaled.BandArea);
        Assert.Equal(pixels.GetBoundaries(), scaled.GetBoundaries());
    }

    [Theory]
    [InlineData(RegionMethod.Geometric)]
    [InlineData(RegionMethod.Algebraic)]
    [InlineData(RegionMethod.Bootstrap)]
    public void A_fit_of_nothing_has_an_empty_region(RegionMethod method)
    {
        ConfidenceRegion region = Create(Estimate.Nothing, method);
        Assert.False(region.IsUsable || region.Contains(0, 0) || region.Covers(new(0, 0, 1, 1, 0)));
        Assert.Equal(double.NaN, region.BandArea);
        Assert.All(region.GetBoundaries(), Assert.Empty);
    }

    [Theory]
    [InlineData(95, null)]
    [InlineData(0, null)]
    [InlineData(double.NaN, null)]
    [InlineData(0.95, 18)]
    public void A_level_that_cannot_be_met_is_refused(double level, int? resamples) =>
        Assert.Throws<ArgumentException>(() =>
            new RegionOptions { Method = RegionMethod.Bootstrap, ConfidenceLevel = level, Resamples = resamples }.Validate());

    private static ConfidenceRegion Create(Estimate estimate, RegionMethod method) =>
        ConfidenceRegion.Create(new FitResult(estimate, new FitOrigin(Blank, Blank.Bounds)), new RegionOptions { Method = method });

    private static double[] Identity(double variance) => [.. Enumerable.Range(0, 25).Select(i => i % 6 == 0 ? variance : 0)];
}
