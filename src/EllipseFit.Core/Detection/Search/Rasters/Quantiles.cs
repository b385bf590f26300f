using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>Order statistics of a few dozen values, by counting, which has no branches to mispredict.</summary>
internal static class Quantiles
{
    /// <summary>Stands for a value that is left out.</summary>
    public static Floats Absent => new(float.MaxValue);

    /// <param name="count">How many values are not <see cref="Absent"/>.</param>
    [MethodImpl(Lanes.Hot)]
    public static float Of(ReadOnlySpan<Floats> values, int count, double share)
    {
        ReadOnlySpan<float> all = MemoryMarshal.Cast<Floats, float>(values);
        Vector<int> wanted = new((int)(share * (count - 1) + 0.5));
        Floats best = Absent;
        foreach (Floats candidates in values)
        {
            // A comparison gives −1 where it holds.
            Vector<int> notAbove = default;
            foreach (float value in all)
            {
                notAbove -= Vector.LessThanOrEqual(new Floats(value), candidates);
            }

            best = Lanes.Min(Vector.ConditionalSelect(Vector.GreaterThan(notAbove, wanted), candidates, Absent), best);
        }

        return Lanes.Least(best);
    }
}
