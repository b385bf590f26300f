using MathNet.Numerics;

namespace EllipseFit.Sensing;

/// <summary>The log of a probability, and its derivative with respect to the Poisson mean.</summary>
internal readonly record struct LogProbability(double Value, double Slope);

/// <summary>The chance that a Poisson count, with or without Gaussian read noise, falls in an interval. It survives both far tails.</summary>
internal static class CountProbability
{
    private const double Negligible = 1e-17;

    /// <summary>For the counts from low up to, but not including, high. Either end may be infinite.</summary>
    public static LogProbability Of(double mean, double low, double high, double readNoise)
    {
        if (readNoise > 0)
        {
            return WithReadNoise(mean, low, high, readNoise);
        }

        (double first, double last) = WholeCounts(low, high);
        return OfWholeCounts(mean, first, last);
    }

    /// <summary>The first and last whole count of an interval. One that holds none stands for the nearest.</summary>
    public static (double First, double Last) WholeCounts(double low, double high)
    {
        // The nudge matches the sensor's, so that a count on a boundary belongs to the upper interval.
        double first = Math.Max(0, Math.Ceiling(low - 1e-9));
        double last = Math.Ceiling(high - 1e-9) - 1;
        return last >= first ? (first, last) : (Math.Max(0, Math.Round((low + high) / 2)), Math.Max(0, Math.Round((low + high) / 2)));
    }

    /// <summary>For the counts from first to last, both included.</summary>
    public static LogProbability OfWholeCounts(double mean, double first, double last)
    {
        double below = first > 0 ? LogMass(mean, first - 1) : double.NegativeInfinity;
        double top = double.IsFinite(last) ? LogMass(mean, last) : double.NegativeInfinity;
        double spread = 2 * Math.Sqrt(mean) + 1;

        // Near certainty the two tails are small and keep their precision, where the sum would lose it.
        double value = (first == 0 || first < mean - spread) && last > mean + spread
            ? Log1P(-Math.Exp(LogSum(mean, 0, first - 1)) - Math.Exp(LogSum(mean, last + 1, double.PositiveInfinity)))
            : LogSum(mean, first, last);
        return new(value, Math.Exp(below - value) - Math.Exp(top - value));
    }

    /// <summary>log(Φ(high) − Φ(low)) for the standard normal.</summary>
    public static double LogNormalInterval(double low, double high)
    {
        if (high < -low)
        {
            (low, high) = (-high, -low);
        }

        if (low < -9)
        {
            // Most counts of a wide bin lie this far from both its ends.
            return 0;
        }

        double upper = LogUpperTail(low);
        return upper + Log1P(-Math.Exp(LogUpperTail(high) - upper));
    }

    private static double LogUpperTail(double z) => z < 25
        ? Math.Log(SpecialFunctions.Erfc(z / Constants.Sqrt2) / 2)
        : -z * z / 2 - Math.Log(z) - Constants.LogSqrt2Pi + Log1P((3 / (z * z) - 1) / (z * z));

    private static double Log1P(double x) => Math.Abs(x) < 1e-5 ? x * (1 - x * (0.5 - x / 3)) : Math.Log(1 + x);

    private static double LogMass(double mean, double count) =>
        count * Math.Log(mean) - mean - (count <= 170 ? SpecialFunctions.FactorialLn((int)count) : SpecialFunctions.GammaLn(count + 1));

    /// <summary>Sums outwards from the largest term, until the rest cannot matter.</summary>
    private static double LogSum(double mean, double first, double last)
    {
        if (last < first || double.IsInfinity(first))
        {
            return double.NegativeInfinity;
        }

        double peak = Math.Clamp(Math.Floor(mean), first, last);
        double rest = 0;
        for (double n = peak + 1, term = 1; n <= last && term > Negligible; n++)
        {
            rest += term *= mean / n;
        }

        for (double n = peak, term = 1; n > first && term > Negligible; n--)
        {
            rest += term *= n / mean;
        }

        return LogMass(mean, peak) + Log1P(rest);
    }

    private static LogProbability WithReadNoise(double mean, double low, double high, double readNoise)
    {
        double LogReading(double count) => high - low > 1e-6 * readNoise
            ? LogNormalInterval((low - count) / readNoise, (high - count) / readNoise)
            : -Math.Pow((low - count) / readNoise, 2) / 2;

        // The terms are log-concave in the count, so they fall away on both sides of one peak near this guess.
        double reading = Math.Clamp(mean, low, high);
        double start = Math.Max(0, Math.Round(reading + (mean - reading) * readNoise * readNoise / (readNoise * readNoise + Math.Max(mean, reading))));
        double startMass = LogMass(mean, start);
        double largest = startMass + LogReading(start);
        (double sum, double countSum) = (1, start);
        for (int direction = -1; direction <= 1; direction += 2)
        {
            double mass = startMass;
            for (double n = start + direction, term = largest; n >= 0 && term > largest - 36; n += direction)
            {
                mass += direction > 0 ? Math.Log(mean / n) : Math.Log((n + 1) / mean);
                term = mass + LogReading(n);
                if (term > largest)
                {
                    double shrink = Math.Exp(largest - term);
                    (sum, countSum, largest) = (sum * shrink, countSum * shrink, term);
                }

                double share = Math.Exp(term - largest);
                (sum, countSum) = (sum + share, countSum + n * share);
            }
        }

        return new(largest + Math.Log(sum), countSum / sum / mean - 1);
    }
}
