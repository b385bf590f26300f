using System.Runtime.CompilerServices;
using EllipseFit.Optics.Vectorized;

namespace EllipseFit.Detection.Search;

internal static class Quantiles
{
    /// <summary>Of a few dozen finite values, which it reorders; 0 for none.</summary>
    [MethodImpl(Lanes.Hot)]
    public static float Of(Span<float> values, double share)
    {
        for (int i = 1; i < values.Length; i++)
        {
            float value = values[i];
            int j = i;
            for (; j > 0 && values[j - 1] > value; j--)
            {
                values[j] = values[j - 1];
            }

            values[j] = value;
        }

        return values.IsEmpty ? 0 : values[(int)(share * (values.Length - 1) + 0.5)];
    }
}
