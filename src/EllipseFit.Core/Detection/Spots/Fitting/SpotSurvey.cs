using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Spots;

/// <summary>What the residuals say of one spot. Shares are root mean squares, over that of the spot's own light.</summary>
internal sealed record SpotSurvey
{
    // In deviations: what noise alone gives to about one spot in several thousand.
    private const double Significant = 3.6;

    /// <summary>The spot's light in deviations of the noise that would be there without it, were all else known.</summary>
    public double OverNoise { get; private init; }

    /// <summary>The same without its brightest pixel.</summary>
    public double SpillOverNoise { get; private init; }

    /// <summary>Σs³/(Σs²)^1.5 of its light s, by which skewed noise makes such a peak likelier.</summary>
    public double Peakedness { get; private init; }

    /// <summary>The share that neither the model nor the noise explains; 0 unless that is significant.</summary>
    public double Misfit { get; private init; }

    /// <summary>The same all around the spot, over its peak.</summary>
    public double Clutter { get; private init; }

    /// <summary>The share in the round wave of fourth order: negative for a flat top, and positive for a halo. 0 unless significant.</summary>
    public double Tails { get; private init; }

    /// <summary>The share in the waves of third order, which move the centre. 0 unless significant.</summary>
    public double Skew { get; private init; }

    /// <summary>The share in those, and in the waves of fourth order that are not round. 0 unless significant.</summary>
    public double Lobes { get; private init; }

    /// <summary>The variance for each unit of light that the residuals suggest, and the information on it.</summary>
    public (double Value, double Information) Photon { get; init; }

    public double ReducedChiSquare { get; private init; }

    public bool IsClipped { get; private init; }

    /// <summary>Whether the residuals exceed the noise.</summary>
    public bool IsRough => Misfit > 0 || Tails != 0 || Lobes > 0;

    /// <summary>The window must hold the fit's residuals and leverages, and the light of this spot alone.</summary>
    /// <param name="total">The light of every spot on each of its pixels.</param>
    /// <param name="noise">With the texture of the whole frame, since that nearby may be the spot's own misfit.</param>
    [MethodImpl(Lanes.Hot)]
    public static SpotSurvey Of(SpotWindow window, Spot spot, ReadOnlySpan<float> total, PixelNoise noise)
    {
        Outline outline = spot.Outline.AddToSquare(1.0 / 3, 0, 1.0 / 3);
        (double signal, double squares, double cubes, double without, double top, double topSignal, double topWithout) = (0, 1e-60, 0, 1e-90, 0, 0, 0);
        Excess core = default, around = default;
        Waves waves = new(stackalloc double[3 * Waves.Count]);
        (double white, double shared, double lit, double information, double chiSquare, double freedom, bool isClipped) = (0, 0, 1e-60, 0, 0, 1e-9, false);
        for (int i = 0; i < window.Count; i++)
        {
            // In deviations of the Gaussian, of which the outline is at two.
            (double u, double v) = outline.ToUnitCircle(window.Box.X + window.X[i], window.Box.Y + window.Y[i]);
            double square = 4 * (u * u + v * v), residual = window.Residuals[i], light = window.Light[i], free = 1 - window.Leverages[i], variance = noise.At(total[i]);
            isClipped |= window.Limits[i] * spot.Flux > 0 && square < 4;
            if (square > 20 || window.Weights[i] == 0 || (window.Limits[i] != 0 && residual == 0))
            {
                continue;
            }

            around.Add(1 - square / 20, residual, variance, free);
            (chiSquare, freedom) = (chiSquare + residual * residual / (variance - (noise.Texture * noise.Texture - 1) * noise.Sky), freedom + free);
            if (square > 10)
            {
                continue;
            }

            double bare = light * light * noise.At(total[i] - (float)light);
            (signal, squares, cubes, without) = (signal + light * light, squares + light * light, cubes + Math.Abs(light * light * light), without + bare);
            (top, topSignal, topWithout) = Math.Abs(light) > top ? (Math.Abs(light), light * light, bare) : (top, topSignal, topWithout);
            core.Add(1, residual, variance, free);
            waves.Add(2 * u, 2 * v, light, residual, variance);

            // Photon noise is the part of the residuals that neighbours do not share.
            double weight = total[i] / (variance * variance);
            (white, lit) = (white + weight * (residual * residual - free * noise.Sky), lit + weight * free * total[i]);
            shared += i > 0 && window.X[i - 1] == window.X[i] - window.Bin ? weight * residual * window.Residuals[i - 1] : 0;
            information += weight * free * total[i] / 2;
        }

        // Chance alone gives neighbours a product of about this much.
        double chance = Math.Sqrt(2 * information), sign = Math.Sign(spot.Flux), pixels = window.Bin * window.Bin;
        return new()
        {
            OverNoise = signal / Math.Sqrt(without),
            SpillOverNoise = (signal - topSignal) / Math.Sqrt(Math.Max(without - topWithout, 1e-90)),
            Peakedness = cubes / (squares * Math.Sqrt(squares) * window.Bin),
            Misfit = Math.Sqrt(core.Sum / squares),
            Clutter = Math.Sqrt(around.Sum / around.Weight) / Math.Abs(spot.Flux * 2 / outline.Area),
            Tails = waves.Share(0, 1, squares) * Math.Sign(waves.Sum(0)),
            Skew = waves.Share(1, 4, squares),
            Lobes = waves.Share(1, 8, squares),
            Photon = ((white - (sign * shared > 2 * chance ? shared : 0)) / lit * pixels, information / (pixels * pixels)),
            ReducedChiSquare = chiSquare / freedom,
            IsClipped = isClipped,
        };
    }

    /// <summary>Squared residuals beyond what the noise gives.</summary>
    private struct Excess
    {
        private double sum, scatter, weight;

        public readonly double Sum => sum > (Significant + 1) * Math.Sqrt(2 * scatter) ? sum : 0;

        public readonly double Weight => weight + 1e-30;

        [MethodImpl(Lanes.Inline)]
        public void Add(double share, double residual, double variance, double free)
        {
            sum += share * (residual * residual - free * variance);
            scatter += share * share * free * variance * variance;
            weight += share;
        }
    }

    /// <summary>The residuals' parts along the Laguerre–Gauss functions of third and fourth order, which no Gaussian can take up.</summary>
    private readonly ref struct Waves(Span<double> sums)
    {
        public const int Count = 9;

        private readonly Span<double> sums = sums;

        public double Sum(int wave) => sums[3 * wave];

        [MethodImpl(Lanes.Inline)]
        public void Add(double u, double v, double light, double residual, double variance)
        {
            double square = u * u + v * v, cos = u * u - v * v, sin = 2 * u * v;
            Add(0, light * (square * square - 4 * square + 2), residual, variance);
            Add(1, light * u * (square - 2), residual, variance);
            Add(2, light * v * (square - 2), residual, variance);
            Add(3, light * (u * cos - v * sin), residual, variance);
            Add(4, light * (u * sin + v * cos), residual, variance);
            Add(5, light * cos * (square - 3), residual, variance);
            Add(6, light * sin * (square - 3), residual, variance);
            Add(7, light * (cos * cos - sin * sin), residual, variance);
            Add(8, light * cos * sin, residual, variance);
        }

        /// <summary>Of some waves together, less what noise adds; 0 unless it is significant.</summary>
        public double Share(int first, int count, double squares)
        {
            (double power, double chiSquare) = (0, 0);
            for (int at = 3 * first; at < 3 * (first + count); at += 3)
            {
                (double sum, double norm, double variance) = (sums[at], sums[at + 1] + 1e-90, sums[at + 2] + 1e-120);
                (power, chiSquare) = (power + (sum * sum - variance) / norm, chiSquare + sum * sum / variance);
            }

            return Math.Sqrt(chiSquare) > Significant + 0.75 * Math.Sqrt(count - 1) ? Math.Sqrt(Math.Max(0, power) / squares) : 0;
        }

        [MethodImpl(Lanes.Inline)]
        private void Add(int wave, double value, double residual, double variance)
        {
            sums[3 * wave] += value * residual;
            sums[3 * wave + 1] += value * value;
            sums[3 * wave + 2] += value * value * variance;
        }
    }
}
