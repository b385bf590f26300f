using CsCheck;
using EllipseFit.Geometry;

namespace EllipseFit.Tests.Checks;

internal static class Properties
{
    public static Gen<Ellipse> Ellipses { get; } = Gen.Select(
        Gen.Double[-5, 35], Gen.Double[-5, 25], Gen.Double[1, 15], Gen.Double[0.15, 0.95], Gen.Double[-89, 89],
        (x, y, a, ratio, angle) => new Ellipse(x, y, a, a * ratio, angle));

    public static Gen<Outline> Outlines { get; } = Ellipses.Select(Outline.From);

    public static Gen<T> OneOf<T>(params T[] items) => Gen.Int[0, items.Length - 1].Select(index => items[index]);

    /// <summary>Checks the same cases on every run. CsCheck's own seed fixes only the first.</summary>
    public static void Always<T>(this Gen<T> cases, Action<T> assert, int count = 100)
    {
        PCG seeds = new(1, 2019);
        for (int i = 0; i < count; i++)
        {
            cases.Sample(assert, seed: new PCG(1, seeds.Next64()).ToString(), iter: 1, threads: 1);
        }
    }
}
