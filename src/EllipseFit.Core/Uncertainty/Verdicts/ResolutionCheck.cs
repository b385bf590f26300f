using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Uncertainty;

/// <summary>Whether size and brightness trade against each other, or the size is too uncertain for its error to mean anything.</summary>
internal static class ResolutionCheck
{
    // In edge widths, the radius of the disc that a clipped point passes for: for each time that its fit is past saturation,
    // and at most, which is reached by a point a thousand times past it.
    private const double ClippedPoint = 1.5, LargestClippedPoint = 8;

    public static Check Unresolved { get; } = new(
        nameof(FitFlags.Unresolved), FitFlags.Unresolved, Trust.Center, "the semi-axis in pixels",
        "Its centre holds. For a size, give -Foreground or -Blur, magnify more, or use -Interior Spot for its apparent width.",
        facts => facts.Resolution);

    /// <summary>A semi-axis that is too short, with the length that it would need; null if both are long enough.</summary>
    public static (double, double)? Of(ObjectParameters answer, ReadOnlySpan<double> covariance, FitSetup setup)
    {
        Outline outline = answer.Outline;
        double[] jacobian = OutlineJacobians.ToEllipse(outline);
        double majorError = Math.Sqrt(FlatMatrix.Variance(jacobian.AsSpan(10, Outline.Size), covariance));
        double minorError = Math.Sqrt(FlatMatrix.Variance(jacobian.AsSpan(15, Outline.Size), covariance));

        // A small disc differs from a blurred point only in the fourth power of its size, so its error must be far smaller.
        // A microscope's diffraction spot passes for a disc of up to about 2 pixels' radius, and more so for a circle.
        double minor = outline.SemiMinorAxis;
        double errors = Math.Max(6, Math.Min(27 / minor, 17) * Math.Clamp(Math.Pow(2.4 / minor, 3), 1, setup.Shape.SizeCount < 3 ? 2.2 : 1.35));
        double needed = setup.Foreground is not null || !answer.Interior.HasEdge ? 3 * minorError : Math.Max(errors * minorError, 1.1 * answer.EdgeWidth);
        needed = setup.Foreground is null && answer.Interior.HasEdge && Overexposure(answer, setup) is > 1 and double times
            ? Math.Max(needed, Math.Min(ClippedPoint * times, LargestClippedPoint) * answer.EdgeWidth)
            : needed;

        // A ring whose hole the blur hides may as well be a disc.
        return Check.NotAbove(minor, Math.Max(needed, answer.Wall / 2 + 0.7 * answer.EdgeWidth * Math.Sign(answer.Wall))) ?? Check.NotAbove(outline.SemiMajorAxis, 3 * majorError);
    }

    /// <summary>A bright object's height over the height at which it clips.</summary>
    private static double Overexposure(ObjectParameters answer, FitSetup setup) =>
        answer.Contrast > 0 && (setup.Saturation ?? (setup.Limits is { PilesHigh: true, IsNoisy: true } ? setup.Limits.Highest : null)) is double top
            ? answer.Contrast / (setup.Scale.ToLinear(top) - answer.Background.Value)
            : 0;
}
