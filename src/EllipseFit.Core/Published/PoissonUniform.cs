using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace EllipseFit.Published;

/// <summary>The paper's law for a pixel: a Poisson count plus a whole number drawn evenly from −b to b.</summary>
internal sealed class PoissonUniform
{
    /// <summary>The paper's ε, for which it gives no value: the least expected count, and the least blur in the unit box.</summary>
    public const double Epsilon = 1e-9;

    private readonly double[] counts;
    private readonly double halfWidth;
    private readonly double[] lowFactorialLn;
    private readonly double[] highFactorialLn;

    /// <param name="counts">The observed counts, whole and at least −b; NaN for a pixel that is left out.</param>
    public PoissonUniform(double[] counts, double halfWidth)
    {
        (this.counts, this.halfWidth) = (counts, halfWidth);
        lowFactorialLn = Array.ConvertAll(counts, count => FactorialLn(Math.Max(0, count - halfWidth)));
        highFactorialLn = halfWidth == 0 ? lowFactorialLn : Array.ConvertAll(counts, count => FactorialLn(count + halfWidth));
    }

    /// <summary>The probability mass function.</summary>
    public static double Probability(int count, double mean, int halfWidth) =>
        count < -halfWidth ? 0 : Math.Exp(-new PoissonUniform([count], halfWidth).NegativeLogLikelihood([0], mean, mean));

    /// <summary>The paper's Algorithm 2, for expected counts that run from the background to the foreground with the response.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double NegativeLogLikelihood(ReadOnlySpan<double> response, double foreground, double background)
    {
        (double total, double product, double share) = (0, 1, 1 / (2 * halfWidth + 1));
        for (int i = 0; i < counts.Length; i++)
        {
            if (double.IsNaN(counts[i]))
            {
                continue;
            }

            double mean = Math.Max(Epsilon, background + (foreground - background) * response[i]);
            (double low, double high) = (Math.Max(0, counts[i] - halfWidth), counts[i] + halfWidth);

            // Log-sum-exp: the window's largest term is the one nearest the mode, and the rest follow from it by ratios.
            double peak = Math.Clamp(Math.Floor(mean), low, high);
            double factorialLn = peak == low ? lowFactorialLn[i] : peak == high ? highFactorialLn[i] : FactorialLn(peak);
            total += (peak > 0 ? peak * Math.Log(mean) : 0) - mean - factorialLn;
            product *= share * SumOverPeak(mean, low, peak, high);
            if (product < 1e-200)
            {
                (total, product) = (total + Math.Log(product), 1);
            }
        }

        return -total - Math.Log(product);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double SumOverPeak(double mean, double low, double peak, double high)
    {
        const double Negligible = 1e-17;
        double sum = 1;
        for (double k = peak + 1, term = 1; k <= high && term > Negligible; k++)
        {
            sum += term *= mean / k;
        }

        for (double k = peak, term = 1; k > low && term > Negligible; k--)
        {
            sum += term *= k / mean;
        }

        return sum;
    }

    private static double FactorialLn(double count) =>
        double.IsNaN(count) ? count : count <= int.MaxValue / 2 ? SpecialFunctions.FactorialLn((int)count) : SpecialFunctions.GammaLn(count + 1);
}
