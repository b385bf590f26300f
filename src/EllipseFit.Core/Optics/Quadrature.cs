namespace EllipseFit.Optics;

/// <summary>How finely the contour integral is sampled, and how far each node reaches, for an error of about the tolerance.</summary>
internal readonly struct Quadrature(double tolerance)
{
    // The trapezoid rule's error falls as exp(−2π²σ²/spacing²), and the kernel's tail as exp(−z²/2).
    private readonly double nodesPerBlur = Math.Sqrt(-Math.Log(tolerance) / (2 * Math.PI * Math.PI));
    private readonly double blursOfReach = Math.Sqrt(-2 * Math.Log(tolerance)) - 0.5;

    /// <summary>The standard deviation of blur and pixel together.</summary>
    public static double EdgeWidth(double blur) => Math.Sqrt(blur * blur + 1.0 / 12);

    /// <summary>A multiple of four, so that flipping or transposing the scene moves nodes onto nodes.</summary>
    public int NodeCount(double semiMajorAxis, double blur) => ((int)(nodesPerBlur * 2 * Math.PI * semiMajorAxis / blur) + 14) & ~3;

    public double Reach(double blur) => blursOfReach * blur + 0.5;
}
