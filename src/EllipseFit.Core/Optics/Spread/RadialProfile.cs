namespace EllipseFit.Optics;

/// <summary>
/// Any round point-spread function, as a signed mixture of Gaussians: diffraction, defocus, a halo, sharpening. The numbers
/// are the weights of all but the first. All are scaled so that the edge keeps the Gaussian width that matches it best.
/// </summary>
internal sealed class RadialProfile : OpticsPart
{
    public override string Name => "Profile";

    public override int Size => 4;

    // Near a plain Gaussian the narrow term does little that the next wider one does not, but a defocus disc needs both.
    public override int SizeWhenPlain => 3;

    // Of blur and pixel together, so that a sharp image can have a halo too.
    private static ReadOnlySpan<double> Widths => [1, 1.4, 2.6, 6, 0.7];

    // Wide enough for the weights of an Airy pattern, a defocus disc and an unsharp mask.
    private static ReadOnlySpan<double> Spreads => [0.6, 0.25, 0.1, 0.6];

    public override OpticsPrior PriorOf(int index, double edgeWidth) => new(0, Spreads[index], -6 * Spreads[index], Math.Max(3 * Spreads[index], 0.7));

    public override int Apply(ReadOnlySpan<double> values, GaussianTerm term, double tolerance, int count, Span<GaussianTerm> result)
    {
        ReadOnlySpan<double> weights = [1 - values[0] - values[1] - values[2] - values[3], values[0], values[1], values[2], values[3]];
        double unit = Quadrature.EdgeWidth(term.Blur) / MatchingWidth(weights);

        // A plain Gaussian must stay as it is, however sharp.
        double shortfall = term.Blur / GaussianTerm.BlurOf(term.Blur * term.Blur);
        for (int i = 0; i < weights.Length; i++)
        {
            double width = Widths[i] * unit;
            result[i] = term with { Weight = term.Weight * weights[i], Blur = shortfall * GaussianTerm.BlurOf(width * width - Quadrature.PixelVariance) };
        }

        return weights.Length;
    }

    /// <summary>The s of the Gaussian, of any height, nearest to the mixture's line spread: Σ w·(width² − s²)/(width² + s²)^1.5 = 0.</summary>
    private static double MatchingWidth(ReadOnlySpan<double> weights)
    {
        double s = 1;
        for (int round = 0; round < 20; round++)
        {
            (double miss, double slope) = (0, 0);
            for (int i = 0; i < weights.Length; i++)
            {
                (double sum, double difference) = (s * s + Widths[i] * Widths[i], s * s - Widths[i] * Widths[i]);
                double share = weights[i] / (sum * Math.Sqrt(sum));
                (miss, slope) = (miss + share * difference, slope + share * s * (2 - 3 * difference / sum));
            }

            double step = Math.Clamp(miss / slope, -s, s / 2);
            s -= step;
            if (Math.Abs(step) < 1e-6)
            {
                return s is > 0.25 and < 4 ? s : double.NaN;
            }
        }

        return double.NaN;
    }
}
