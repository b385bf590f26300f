using CsCheck;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Sensing;
using EllipseFit.Tests.Checks;

namespace EllipseFit.Tests.Geometry;

public class ConicTests
{
    private static readonly Gen<Ellipse> Ellipses = Gen.Select(
        Gen.Double[-3, 3], Gen.Double[-3, 3], Gen.Double[0.5, 3], Gen.OneOf(Gen.Const(1.0), Gen.Double[0.2, 1]), Gen.OneOf(
            Gen.Const(90.0), Gen.Double[-90, 90]),
        (x, y, a, ratio, angle) => new Ellipse(x, y, a, a * ratio, angle));

    [Fact]
    public void The_conic_vanishes_on_the_outline_and_gives_it_back_at_any_scale() => Gen.Select(Ellipses, Gen.Double[0, 7]).Always(
        (ellipse, t) =>
        {
            Outline outline = Outline.From(ellipse);
            Conic conic = Conic.From(outline);
            (double x, double y) = outline.PointAt(Math.Cos(t), Math.Sin(t));
            Assert.Equal(0, FlatMatrix.Dot(conic.ToArray(), [x * x, x * y, y * y, x, y, 1]), 1e-9);
            Outline back = new Conic(-3 * conic.A, -3 * conic.B, -3 * conic.C, -3 * conic.D, -3 * conic.E, -3 * conic.F).ToOutline();
            Assert.Equal(Values(outline), Values(back), (left, right) => Math.Abs(left - right) < 1e-9);
        });

    [Fact]
    public void The_covariance_of_the_unit_conic_agrees_with_finite_differences() => Gen.Select(Ellipses, Gen.Double[-1, 1].Array[5]).Always(
        (ellipse, direction) =>
        {
            double[] At(double step) => Conic.From(Outline.From([.. Values(Outline.From(ellipse)).Zip(direction, (value, d) => value + step * d)]))
                .Normalize().ToArray();
            double[] slope = [.. At(1e-6).Zip(At(-1e-6), (ahead, behind) => (ahead - behind) / 2e-6)];
            Assert.Equal(
                Outer(slope), ConicJacobians.UnitCovariance(Outline.From(ellipse), Outer(direction)), (left, right) => Math.Abs(left - right) < 1e-6);
        });

    [Theory]
    [InlineData(1, 0, -1, -1)]
    [InlineData(1, 0, 1, 1)]
    [InlineData(1, 2, 1, -1)]
    public void Other_curves_are_no_outline(double a, double b, double c, double f) => Assert.False(new Conic(a, b, c, 0, 0, f).ToOutline().IsValid);

    [Fact]
    public void The_algebraic_error_is_the_sine_between_conics_in_the_unit_box()
    {
        // Circles about the box's origin: (1, 0, 1, 0, 0, −r²) with r = 1 and ½.
        double cosine = 2.25 / Math.Sqrt(3 * 2.0625);
        Assert.Equal(Math.Sqrt(1 - cosine * cosine), Conic.AlgebraicError(new(0, 10, 10, 10, 0), new(0, 10, 5, 5, 0), new UnitBox(11, 11)), 1e-12);
    }

    [Fact]
    public void A_fit_gives_its_conic_in_its_unit_and_its_unit_box_in_any()
    {
        EllipseImage image = new(41, 21, new double[41 * 21]);
        Estimate estimate = new() { Outline = Outline.From(new Ellipse(10, 5, 8, 4, 30)), Covariance = Outer([0.4, 0, 0, 0, 0]), Blur = new(2, 0.1) };
        FitResult fit = new(estimate, new FitOrigin(image, image.Bounds), scale: new PixelScale(0.5, 0.5, "um", 0.01));
        double[] conic = fit.GetConic();
        Assert.Equal(4, new Conic(conic[0], conic[1], conic[2], conic[3], conic[4], conic[5]).ToOutline().SemiMajorAxis, 1e-12);
        Assert.All(fit.GetConicCovariance(), row => Assert.Equal(0, FlatMatrix.Dot(row, conic), 1e-15));

        UnitBoxFit box = fit.ToUnitBox();
        Assert.Equal(
            [0.25, 0.375, 0.2, 0.1, -30, 0.05, 0.01],
            [box.CenterX, box.CenterY, box.SemiMajorAxis, box.SemiMinorAxis, box.AngleDegrees, box.Blur, box.CenterXError],
            (double left, double right) => Math.Abs(left - right) < 1e-12);
    }

    private static double[] Values(Outline outline) => [outline.X, outline.Y, outline.Sxx, outline.Sxy, outline.Syy];

    private static double[] Outer(double[] vector) => [.. vector.SelectMany(left => vector.Select(right => left * right))];
}
