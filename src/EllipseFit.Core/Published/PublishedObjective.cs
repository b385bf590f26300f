using EllipseFit.Geometry;

namespace EllipseFit.Published;

/// <summary>The paper's negative log-likelihood as a function of η = (√A, √B, H, K, τ, √σ), in the region's unit box.</summary>
internal sealed class PublishedObjective(double[] counts, PublishedSetup setup, CancellationToken cancellation)
{
    public const int AngleIndex = 4;

    /// <summary>η ends before this where the blur is held fixed.</summary>
    public const int BlurIndex = 5;

    private readonly PublishedResponse response = new(setup.Region, cancellation);
    private readonly PoissonUniform likelihood = new(counts, setup.Scale.HalfWidth);

    /// <summary>Pixels to one unit of the box.</summary>
    public double Side { get; } = new UnitBox(setup.Region.Width, setup.Region.Height).Side;

    public double Evaluate(double[] eta) => likelihood.NegativeLogLikelihood(Respond(eta), setup.Foreground, setup.Background);

    /// <summary>Valid until the next call.</summary>
    public double[] Respond(double[] eta) => response.Evaluate(ToEllipse(eta), ToBlur(eta));

    public double[] ToEta(Ellipse ellipse, double blur) =>
    [
        Math.Sqrt(ellipse.SemiMajorAxis / Side),
        Math.Sqrt(ellipse.SemiMinorAxis / Side),
        (ellipse.CenterX - setup.Region.X) / Side,
        (setup.Region.Bottom - 1 - ellipse.CenterY) / Side,
        -ellipse.AngleRadians,
        .. setup.Blur is null ? [Math.Sqrt(blur / Side)] : Array.Empty<double>(),
    ];

    /// <summary>In whole-image pixels. The axes keep η's order, so the first may be the shorter.</summary>
    public Ellipse ToEllipse(double[] eta) => new(
        setup.Region.X + eta[2] * Side, setup.Region.Bottom - 1 - eta[3] * Side, eta[0] * eta[0] * Side, eta[1] * eta[1] * Side, -eta[4] * (180 / Math.PI));

    public double ToBlur(double[] eta) => setup.Blur ?? (eta[BlurIndex] * eta[BlurIndex] + PoissonUniform.Epsilon) * Side;

    /// <summary>The derivative of <see cref="ToEllipse"/>: five rows, and a column for each entry of η.</summary>
    public double[] EllipseJacobian(double[] eta)
    {
        int size = eta.Length;
        double[] jacobian = new double[Outline.Size * size];
        (jacobian[2], jacobian[size + 3]) = (Side, -Side);
        (jacobian[2 * size], jacobian[3 * size + 1]) = (2 * eta[0] * Side, 2 * eta[1] * Side);
        jacobian[4 * size + AngleIndex] = -180 / Math.PI;
        return jacobian;
    }

    /// <summary>For each entry of η, a change that moves the outline or the blur by about a pixel.</summary>
    public double[] PixelSteps(double[] eta) => [.. eta.Select((value, i) => i switch
    {
        2 or 3 => 1 / Side,
        AngleIndex => 1 / (1 + Side * Math.Abs(eta[0] * eta[0] - eta[1] * eta[1])),
        _ => Math.Sqrt(value * value + 1 / Side) - Math.Abs(value),
    })];
}
