namespace EllipseFit.Optics;

/// <summary>How finely the contour integral is sampled, and how far each node reaches, for an error of about the tolerance.</summary>
internal readonly struct Quadrature(double tolerance)
{
    /// <summary>Sharpened photographs end here, and the contour integral would need ever more nodes below it.</summary>
    public const double LeastBlur = 0.1;

    /// <summary>The variance that a pixel's own width adds to the blur's.</summary>
    public const double PixelVariance = 1.0 / 12;

    // The trapezoid rule's error falls as exp(−2π²σ²/spacing²), and the kernel's tail as exp(−z²/2).
    private readonly double deviations = Math.Sqrt(-2 * Math.Log(tolerance));

    public double Tolerance { get; } = tolerance;

    /// <summary>The error allowed to the edge kernel, whose ripple across an edge leaves it where it is.</summary>
    public double Ripple { get; init; } = 5 * tolerance;

    /// <summary>The same where an edge bends, which moves it by up to a fifth of this share of its width.</summary>
    public double Bend => Math.Min(Ripple / 3, 6e-3);

    /// <summary>The standard deviation of blur and pixel together.</summary>
    public static double EdgeWidth(double blur) => Math.Sqrt(blur * blur + PixelVariance);

    /// <summary>A multiple of four, so that flipping or transposing the scene moves nodes onto nodes.</summary>
    /// <remarks>The spare nodes serve a small outline, and a rough rule needs fewer.</remarks>
    public int NodeCount(double semiMajorAxis, double blur) => ((int)(deviations * semiMajorAxis / blur) + (Tolerance > 4e-3 ? 8 : 14)) & ~3;

    public double Reach(double blur) => (deviations - 0.5) * blur + 0.5;

    /// <summary>The rule for a term of some weight, whose error counts only by that much.</summary>
    public Quadrature For(double weight) => Math.Abs(weight) < 0.7 ? new(Math.Min(Tolerance / Math.Abs(weight), 5e-3)) : this;
}
