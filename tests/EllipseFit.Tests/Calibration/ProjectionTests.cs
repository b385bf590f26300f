using System.Numerics;
using CsCheck;
using EllipseFit.Calibration;
using EllipseFit.Geometry;
using EllipseFit.Tests.Checks;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Calibration;

public class ProjectionTests
{
    private static Gen<SimulatedLens> Lenses { get; } =
        Gen.Select(Gen.Int, Properties.OneOf(LensModel.Brown, LensModel.Fisheye), (seed, model) => SimulatedLens.Draw(new Random(seed), model));

    private static Gen<Point3> Points { get; } = Gen.Select(Gen.Double[-0.6, 0.6], Gen.Double[-0.6, 0.6], Gen.Double[1, 3], (x, y, z) => new Point3(x, y, z));

    [Fact]
    public void A_point_projects_as_the_equations_say_and_its_pixel_sees_it() => Gen.Select(Lenses, Points).Always((truth, point) =>
    {
        LensProjection lens = new(truth.Model, truth.Terms);
        (Complex expected, (double x, double y)) = (truth.Project((new(point.X, point.Y), point.Z)), lens.Project(point));
        Expect.Close([expected.Real, expected.Imaginary], [x, y], 1e-9);
        Expect.Close(point.Direction.ToArray(), lens.Unproject(x, y).ToArray(), 1e-11);
    });

    [Fact]
    public void The_derivatives_match_finite_differences() => Gen.Select(Lenses, Points, Points, Gen.Bool).Always((truth, origin, turn, isOnAxis) =>
    {
        const double Step = 1e-6;
        Pose pose = Pose.From(turn, isOnAxis ? new(0, 0, origin.Z) : origin);
        AdjustedDot dot = new(default, isOnAxis ? 0 : 0.2, isOnAxis ? 0 : -0.3);
        (double[] ofX, double[] ofY) = (new double[Pose.Size + AdjustedView.Shared], new double[Pose.Size + AdjustedView.Shared]);
        new AdjustedView(new(null, 0, []), [dot]) { Pose = pose }.Differentiate(dot, new(truth.Model, truth.Terms), 0.8, ofX, ofY);
        for (int i = 0; i < ofX.Length; i++)
        {
            (double X, double Y) Moved(double step)
            {
                double[] values = [0, 0, 0, 0, 0, 0, .. truth.Terms, 0.8];
                values[i] += step;
                return new LensProjection(truth.Model, values[Pose.Size..]).Project(pose.Move(values).ToCamera(dot.X, dot.Line * values[^1]));
            }

            Expect.Close([(Moved(Step).X - Moved(-Step).X) / (2 * Step), (Moved(Step).Y - Moved(-Step).Y) / (2 * Step)], [ofX[i], ofY[i]], 1e-4, $"Unknown {i}");
        }
    });

    [Fact]
    public void A_pixel_past_the_fold_and_a_ray_past_the_horizon_have_no_place()
    {
        // The image of r·(1 − 0.3·r²) turns back at a radius of 0.703.
        LensProjection lens = new(LensModel.Brown, [100, 100, 0, 0, -0.3, 0, 0, 0, 0, 0]);
        Expect.Close(70, lens.Project(lens.Unproject(70, 0)).X, 1e-9);
        Assert.True(double.IsNaN(lens.Unproject(70.5, 0).X) && double.IsNaN(lens.Unproject(-300, 0).X));
        Assert.True(double.IsNaN(Pose.From(new(1.4, 0, 0), new(0, 1, 2)).Meet(new(0, -1, 1)).X));
    }

    [Fact]
    public void A_rotation_vector_survives_any_angle() => Gen.Select(Points, Properties.OneOf(0, 1e-9, 0.5, 2, Math.PI - 1e-9, Math.PI), Gen.Int[0, 2]).Always((axis, angle, shift) =>
    {
        double[] parts = [.. axis.ToArray(), .. axis.ToArray()];
        Pose pose = Pose.From(angle * Point3.From(parts.AsSpan(shift)).Direction, default), again = Pose.From(pose.RotationVector, default);
        Expect.Close([.. pose.XAxis.ToArray(), .. pose.YAxis.ToArray()], [.. again.XAxis.ToArray(), .. again.YAxis.ToArray()], 1e-12);
    });

    [Fact]
    public void An_outline_in_perspective_is_exact() => Properties.Outlines.Always(outline =>
    {
        static (double X, double Y) Map(double x, double y) => ((x + 0.2 * y) / (1 + 0.004 * x - 0.003 * y), y / (1 + 0.004 * x - 0.003 * y));
        (double x, double y) = outline.PointAt(0.6, 0.8);
        Expect.Close(1, outline.Through(Map).RelativeRadius(Map(x, y).X, Map(x, y).Y), 1e-9);
    });

    [Fact]
    public void A_distorted_outline_is_the_ellipse_nearest_to_the_curve() => Gen.Select(Lenses, Gen.Int).Always((truth, seed) =>
    {
        Stance stance = truth.DrawStance(new Random(seed));
        (double X, double Y) Map(double x, double y) => truth.Project(stance.Carry(new Complex(x, y) - truth.Middle)) is var pixel ? (pixel.Real, pixel.Imaginary) : default;
        (Outline image, Outline nearest) = (Outline.Circle(1, 1, truth.Radius).Through(Map), truth.Image(stance, new(1, 1), truth.Radius));

        // The two fits agree to first order in the curve's departure from an ellipse.
        double departure = Enumerable.Range(0, 44).Select(i => Map(1 + truth.Radius * Math.Cos(i), 1 + truth.Radius * Math.Sin(i))).Max(point => Math.Abs(nearest.RelativeRadius(point.X, point.Y) - 1));
        Expect.Close([nearest.X, nearest.Y, nearest.Radius], [image.X, image.Y, image.Radius], 1e-4 + 3 * departure * departure * nearest.SemiMajorAxis);
    });
}
