namespace EllipseFit.Optics;

/// <summary>One Gaussian of a point-spread function.</summary>
/// <param name="Plus">Half the excess of its variance along x over that along y. It must be small, since it counts to first order.</param>
/// <param name="Cross">Likewise, the covariance of x and y.</param>
internal readonly record struct GaussianTerm(double Weight, double Blur, double X = 0, double Y = 0, double Plus = 0, double Cross = 0)
{
    // A term's cost grows as it narrows, and below a blur of about 0.2 px the pixel's own width hides the difference.
    private const double Knee = 0.04;

    /// <summary>The blur for a variance, which levels off smoothly where that would be next to nothing.</summary>
    public static double BlurOf(double variance) => Math.Sqrt(variance > 2 * Knee ? variance : Knee * (1 + Math.Pow(Math.Max(variance, 0) / (2 * Knee), 2)));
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
