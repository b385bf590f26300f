namespace EllipseFit.Optics;

/// <summary>One Gaussian of a point-spread function.</summary>
/// <param name="Plus">Half the excess of its variance along x over that along y. The contour integral counts it to first order only.</param>
/// <param name="Cross">Likewise, the covariance of x and y.</param>
/// <param name="Flatness">By how much the kurtosis of that streak falls short of a Gaussian's.</param>
internal readonly record struct GaussianTerm(double Weight, double Blur, double X = 0, double Y = 0, double Plus = 0, double Cross = 0, double Flatness = 0)
{
    // A term's cost grows as it narrows, and below a blur of about 0.2 px the pixel's own width hides the difference.
    private const double Knee = 0.04;

    // The second order of a stretch ε moves an edge of variance v by this share of (ε/v)², and a sharper one than a pixel by less.
    private const double SecondOrder = 0.07;

    /// <summary>Half the difference of its variances along and across its streak.</summary>
    public double Stretch => Math.Sqrt(Plus * Plus + Cross * Cross);

    /// <summary>The error of a response that counts the streak to first order.</summary>
    public double StreakError => SecondOrder * (Plus * Plus + Cross * Cross) / (Blur * Blur * Blur * Math.Sqrt(Blur * Blur + 0.5));

    /// <summary>The blur for a variance, which levels off smoothly where that would be next to nothing.</summary>
    /// <param name="kept">A variance that must stay as it is, however small.</param>
    public static double BlurOf(double variance, double kept = 2 * Knee)
    {
        (double knee, double low) = (Math.Min(Knee, kept / 2), Math.Max(variance, 0));
        return Math.Sqrt(variance > 2 * knee ? variance : knee + low * low / (4 * knee));
    }
}

/// <summary>What is known of one number of the optics before any pixel is seen.</summary>
/// <param name="Plain">Its value for a plain Gaussian.</param>
/// <param name="Spread">The standard deviation of its prior.</param>
internal readonly record struct OpticsPrior(double Plain, double Spread, double Lowest, double Highest);

/// <summary>
/// One way in which a point-spread function differs from a Gaussian. To add one, derive from this class and list it in
/// <see cref="All"/>. Its derivatives follow from its terms.
/// </summary>
internal abstract class OpticsPart
{
    /// <summary>In the order in which they act.</summary>
    public static OpticsPart[] All { get; } = InTurn(
        new RadialProfile(),
        new Streak());

    /// <summary>Where its numbers start in a shape.</summary>
    public int Offset { get; private set; }

    public abstract string Name { get; }

    public abstract int Size { get; }

    /// <summary>How many of its numbers are worth testing while it is plain.</summary>
    public virtual int SizeWhenPlain => Size;

    public abstract OpticsPrior PriorOf(int index, double edgeWidth);

    /// <summary>Writes what it makes of one term, and returns how many terms that takes. Values that mean nothing give NaN.</summary>
    /// <param name="count">0 to choose that number, or the one chosen before, which a derivative must keep to.</param>
    public abstract int Apply(ReadOnlySpan<double> values, GaussianTerm term, double tolerance, int count, Span<GaussianTerm> result);

    public bool IsPlain(ReadOnlySpan<double> shape) => shape.Slice(Offset, Size).SequenceEqual(PointSpread.PlainShape.AsSpan(Offset, Size));

    private static OpticsPart[] InTurn(params OpticsPart[] parts)
    {
        for (int i = 1; i < parts.Length; i++)
        {
            parts[i].Offset = parts[i - 1].Offset + parts[i - 1].Size;
        }

        return parts;
    }
}
