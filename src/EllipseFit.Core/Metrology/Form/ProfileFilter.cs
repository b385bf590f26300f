using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Metrology;

/// <summary>
/// Smooths a closed profile just enough that noise adds nothing to its range. It is split into details of every length (the starlet
/// transform), and those that noise could have made are dropped, so that a narrow burr and long lobes both keep their height.
/// </summary>
internal static class ProfileFilter
{
    /// <summary>Rays a pixel apart share pixels, so their noise adds up along the edge as if each had this many times its own.</summary>
    public const double SharedPixels = 1.4;

    /// <summary>Of the noise: the error of one place of a filtered profile, with what may have been dropped there.</summary>
    public const double FinestShare = 0.6;

    // Of white noise: the standard deviation of the details of each length. Further ones fall by √2 each.
    private static readonly double[] Gains = [0.7235, 0.2855, 0.1779, 0.1222, 0.0858];

    /// <summary>The standard deviation of white noise in a profile, from the median bend, which a few faults do not move.</summary>
    /// <param name="lag">The least distance between values whose noise is independent.</param>
    public static double NoiseOf(ReadOnlySpan<double> profile, int lag)
    {
        double[] bends = new double[profile.Length];
        for (int i = 0; i < bends.Length; i++)
        {
            bends[i] = Math.Abs(Bend(profile, i, lag));
        }

        return Median(bends) / (0.6745 * Math.Sqrt(6));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Denoise(Span<double> profile, double noise)
    {
        int count = profile.Length;
        (double[] fine, double[] coarse) = (profile.ToArray(), new double[count]);
        profile.Clear();
        for (int level = 0, gap = 1; 12 * gap <= count; level++, gap *= 2)
        {
            // The largest of n normal scores is about √(2 ln n), and longer details are fewer.
            double gain = level < Gains.Length ? Gains[level] : Gains[^1] * Math.Pow(0.5, (level + 1 - Gains.Length) / 2.0);
            double bar = noise * gain * (Math.Sqrt(2 * Math.Log((double)count / gap)) + 0.3);
            for (int i = 0; i < count; i++)
            {
                coarse[i] = (6 * fine[i] + 4 * (At(fine, i - gap) + At(fine, i + gap)) + At(fine, i - 2 * gap) + At(fine, i + 2 * gap)) / 16;
                profile[i] += Math.Abs(fine[i] - coarse[i]) > bar ? fine[i] - coarse[i] : 0;
            }

            (fine, coarse) = (coarse, fine);
        }

        for (int i = 0; i < count; i++)
        {
            profile[i] += fine[i];
        }
    }

    /// <summary>
    /// Moves the outline to the middle of the edge, with burrs and chips counting no more than the rest. Clipping, a domed interior and
    /// shading on a lobed part all set the fit a little to one side of the halfway places, and none of that is form.
    /// </summary>
    /// <param name="mayShift">Whether enough of the outline shows to tell a shift from a change of size.</param>
    public static void Seat(Span<OutlineNormal> places, Span<double> profile, bool mayShift)
    {
        double[] scratch = profile.ToArray();
        (double size, double dx, double dy, double limit) = (Median(scratch), 0, 0, 0);
        for (int round = 0; mayShift && round < 6; round++)
        {
            for (int i = 0; i < scratch.Length; i++)
            {
                scratch[i] = profile[i] - size - dx * places[i].NormalX - dy * places[i].NormalY;
            }

            limit = round % 3 == 0 ? 2 * Median(Array.ConvertAll(scratch, Math.Abs)) : limit;
            for (int i = 0; i < scratch.Length; i++)
            {
                double pull = Math.Clamp(scratch[i], -limit, limit) / scratch.Length;
                (size, dx, dy) = (size + pull, dx + 2 * pull * places[i].NormalX, dy + 2 * pull * places[i].NormalY);
            }
        }

        for (int i = 0; i < profile.Length; i++)
        {
            double move = size + dx * places[i].NormalX + dy * places[i].NormalY;
            (double x, double y) = places[i].Along(move);
            (places[i], profile[i]) = (places[i] with { X = x, Y = y }, profile[i] - move);
        }
    }

    /// <summary>About how much a blur of some width has taken from the highest peak and the deepest valley together.</summary>
    public static double Rounding(ReadOnlySpan<double> profile, double width)
    {
        (int peak, int valley, int lag) = (0, 0, Math.Min((int)Math.Ceiling(width), profile.Length / 2));
        for (int i = 1; i < profile.Length; i++)
        {
            (peak, valley) = (profile[i] > profile[peak] ? i : peak, profile[i] < profile[valley] ? i : valley);
        }

        return (Bend(profile, valley, lag) - Bend(profile, peak, lag)) * width * width / (2 * lag * lag);
    }

    private static double Bend(ReadOnlySpan<double> profile, int i, int lag) => At(profile, i - lag) - 2 * profile[i] + At(profile, i + lag);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double At(ReadOnlySpan<double> profile, int i) => profile[i < 0 ? i + profile.Length : i >= profile.Length ? i - profile.Length : i];

    private static double Median(double[] scratch) => ArrayStatistics.MedianInplace(scratch);
}
