using CsCheck;
using EllipseFit.Optics;
using EllipseFit.Tests.Checks;

namespace EllipseFit.Tests.Optics;

/// <summary>A figure of any shape and interior.</summary>
/// <param name="Values">In the order of the kernels' derivatives: blur, fraction, centre, size and any wall.</param>
internal sealed record DrawnFigure(Shape Shape, Interior Interior, double[] Values)
{
    public static Gen<DrawnFigure> Any(string interior, double leastBlur) => Gen.Select(
        Properties.OneOf(Shape.Default, Shape.Parse("Circle"), Shape.Parse("Circle").OnPixels(1.3), new EggShape()),
        Properties.Outlines,
        Gen.Double[Math.Log(leastBlur), Math.Log(3)],
        Gen.Double[0, 1],
        (shape, outline, logBlur, fraction) =>
        {
            double[] size = new double[shape.SizeCount];
            shape.FromOutline(outline, size);
            double[] wall = Interior.Parse(interior).HasWall ? [0.6 * outline.SemiMinorAxis] : [];
            return new DrawnFigure(shape, Interior.Parse(interior), [Math.Exp(logBlur), fraction, outline.X, outline.Y, .. size.Select((value, i) => i < 3 ? value : 0.03), .. wall]);
        });

    public Figure At(double[] values) => new(Shape, values[2], values[3], values.AsSpan(4, Shape.SizeCount), values[0], Interior, values[1], Interior.HasWall ? values[^1] : 0);

    public override string ToString() => $"{Shape} {Interior} {string.Join(' ', Values)}";
}
