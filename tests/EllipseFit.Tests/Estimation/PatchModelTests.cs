using EllipseFit.Estimation;
using EllipseFit.Numerics;
using EllipseFit.Optics;
using EllipseFit.Tests.Checks;

namespace EllipseFit.Tests.Estimation;

[Trait(Traits.Category, Traits.Vectors)]
public class PatchModelTests
{
    [Theory]
    [InlineData("Ellipse", "Flat")]
    [InlineData("Ellipse", "Dome")]
    [InlineData("Circle", "Dome")]
    public void Every_derivative_of_two_shaded_members_agrees_with_finite_differences(string shape, string interior)
    {
        FitOptions options = new() { Shape = Shape.Parse(shape), Interior = Interior.Parse(interior) };
        using PatchBench bench = new(new(29, 18, new double[29 * 18]), options, new(0, 1));
        PatchModel model = new(Arena.Current, bench.Patch, bench.Setup, [new(8, 9, 1), new(19, 8, 0.4)]);
        double[] Size(params double[] size) => size[..options.Shape.SizeCount];
        double[] values = [0.9, 0.6, 0.2, 0.004, -0.003, 8.3, 9.2, .. Size(5, 0.7, 4), 1.1, 0.01, 0.02, 18.6, 8.1, .. Size(4.5, -0.5, 5.2), 0.8, -0.02, 0.01];
        double[] Mean(double[] at)
        {
            model.Evaluate(at, new(1e-7));
            return bench.Read(model.Mean);
        }

        double[][] slopes = [.. values.Select((_, index) => Numbers.Slope(Mean, values, index, 0.01))];
        Mean(values);
        model.DifferentiateSlopes(ParameterLayout.Background, 0);
        model.DifferentiateSlopes(model.Layout.Foreground(0), 0);
        model.DifferentiateSlopes(model.Layout.Foreground(1), 1);
        Assert.Equal(model.Layout.Count, values.Length);
        Assert.All(slopes, (slope, index) => Expect.Close(slope, bench.Read(model.Columns[index]), 2e-4));
    }
}
