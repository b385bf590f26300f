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

    public static void Always<T1, T2>(this Gen<(T1, T2)> cases, Action<T1, T2> assert, int count = 100) =>
        cases.Always(c => assert(c.Item1, c.Item2), count);

    public static void Always<T1, T2, T3>(this Gen<(T1, T2, T3)> cases, Action<T1, T2, T3> assert, int count = 100) =>
        cases.Always(c => assert(c.Item1, c.Item2, c.Item3), count);

    public static void Always<T1, T2, T3, T4>(this Gen<(T1, T2, T3, T4)> cases, Action<T1, T2, T3, T4> assert, int count = 100) =>
        cases.Always(c => assert(c.Item1, c.Item2, c.Item3, c.Item4), count);

    public static void Always<T1, T2, T3, T4, T5, T6>(this Gen<(T1, T2, T3, T4, T5, T6)> cases, Action<T1, T2, T3, T4, T5, T6> assert, int count = 100) =>
        cases.Always(c => assert(c.Item1, c.Item2, c.Item3, c.Item4, c.Item5, c.Item6), count);

    public static void Always<T1, T2, T3, T4, T5, T6, T7>(this Gen<(T1, T2, T3, T4, T5, T6, T7)> cases, Action<T1, T2, T3, T4, T5, T6, T7> assert, int count = 100) =>
        cases.Always(c => assert(c.Item1, c.Item2, c.Item3, c.Item4, c.Item5, c.Item6, c.Item7), count);
}
