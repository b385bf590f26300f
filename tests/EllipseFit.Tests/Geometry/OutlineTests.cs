using CsCheck;
using EllipseFit.Geometry;
using EllipseFit.Tests.Checks;
using static EllipseFit.Tests.Checks.Properties;

namespace EllipseFit.Tests.Geometry;

public class OutlineTests
{
    private static readonly Gen<double> Turns = Gen.Double[0, 7];
    private static readonly Gen<double> Scales = Gen.Double[0.2, 5];

    [Fact]
    public void An_ellipse_comes_back_however_it_was_written() => Gen.Select(Ellipses, Gen.Int[-3, 3]).Always(drawn =>
    {
        (Ellipse ellipse, int turns) = drawn;
        Ellipse swapped = new(ellipse.CenterX, ellipse.CenterY, ellipse.SemiMinorAxis, ellipse.SemiMajorAxis, ellipse.AngleDegrees + 90 + 180 * turns);
        Expect.Close(Numbers.Of(ellipse), Numbers.Of(Outline.From(swapped).ToEllipse()), 1e-9);
        Expect.Close(Numbers.Of(ellipse), Numbers.Of(swapped.Normalize()), 1e-9);
    });

    [Fact]
    public void The_angle_turns_from_x_towards_y_and_includes_only_plus_90()
    {
        Expect.Close(1, Outline.From(new Ellipse(0, 0, 2, 1, 30)).RelativeRadius(Math.Sqrt(3), 1), 1e-12);
        Assert.Equal(90, new Ellipse(0, 0, 2, 1, -90).Normalize().AngleDegrees);
    }

    [Fact]
    public void A_point_of_the_outline_is_on_it_by_every_measure() => Gen.Select(Outlines, Turns).Always(drawn =>
    {
        (Outline outline, double t) = drawn;
        (double x, double y) = outline.PointAt(Math.Cos(t), Math.Sin(t));
        (double left, double right) = outline.Chord(y);
        Expect.Close(1, outline.RelativeRadius(x, y), 1e-9);
        Expect.Close(0, outline.SignedDistance(x, y), 1e-9);
        Expect.Close(0, Math.Min(Math.Abs(x - left), Math.Abs(x - right)), 1e-5);
        Assert.True(outline.Bounds(1).Contains(x, y));
        Assert.True((x - outline.X) * 0.6 + (y - outline.Y) * 0.8 <= outline.Extent(0.6, 0.8) + 1e-9);
    });

    [Fact]
    public void Stretching_and_mapping_carry_the_points_along() => Gen.Select(Outlines, Outlines, Scales, Scales, Turns).Always(drawn =>
    {
        (Outline outline, Outline frame, double scaleX, double scaleY, double t) = drawn;
        (double x, double y) = outline.PointAt(Math.Cos(t), Math.Sin(t));
        (double mappedX, double mappedY) = frame.PointAt(x, y);
        Expect.Close(1, outline.Stretch(scaleX, scaleY).RelativeRadius(x * scaleX, y * scaleY), 1e-8);
        Expect.Close(1, outline.MappedBy(frame).RelativeRadius(mappedX, mappedY), 1e-8);
    });

    [Fact]
    public void The_distance_between_outlines_bounds_that_between_their_points() => Gen.Select(Outlines, Outlines, Turns).Always(drawn =>
    {
        (Outline one, Outline other, double t) = drawn;
        ((double x, double y), (double u, double v)) = (one.PointAt(Math.Cos(t), Math.Sin(t)), other.PointAt(Math.Cos(t), Math.Sin(t)));
        Assert.True(double.Hypot(x - u, y - v) <= one.DistanceTo(other) + 1e-9);
        Expect.Close(one.GapTo(other), other.GapTo(one), 1e-9);
    });

    [Fact]
    public void The_unit_box_converts_both_ways() => Gen.Select(Ellipses, Gen.Int[1, 99], Gen.Int[1, 99]).Always(drawn =>
    {
        UnitBox box = new(drawn.Item2, drawn.Item3);
        Expect.Close(Numbers.Of(drawn.Item1), Numbers.Of(box.ToPixels(box.FromPixels(drawn.Item1))), 1e-9);
    });

    [Fact]
    public void The_jacobians_agree_with_finite_differences() => Gen.Select(Ellipses, Scales, Scales).Always(drawn =>
    {
        (Ellipse ellipse, double scaleX, double scaleY) = drawn;
        Outline outline = Outline.From(ellipse);
        Expect.Close(Numbers.Jacobian(v => Numbers.Of(Outline.From(v).ToEllipse()), Numbers.Of(outline)), OutlineJacobians.ToEllipse(outline), 1e-5);
        Expect.Close(Numbers.Jacobian(v => Numbers.Of(Outline.From(new Ellipse(v[0], v[1], v[2], v[3], v[4]))), Numbers.Of(ellipse)), OutlineJacobians.FromEllipse(ellipse), 1e-6);
        Expect.Close(Numbers.Jacobian(v => Numbers.Of(Outline.From(v).Stretch(scaleX, scaleY)), Numbers.Of(outline)), OutlineJacobians.Stretch(outline, scaleX, scaleY), 1e-6);
    });
}
