using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Uncertainty;

namespace EllipseFit.Detection.Masks;

/// <summary>The checks of a fit to a mask's cracks. Their reasons are those of any other fit.</summary>
internal static class MaskChecks
{
    // As shares of the radius: a lens gives under 1%, two discs that all but coincide 2%, a square 10% and a triangle over 15%.
    private const double LargestDeparture = 0.01, LargestRoughness = 0.13;

    // As a share of the radius: two equal discs whose centres are a radius apart have a waist about this deep.
    private const double DeepestDent = 0.1;

    // In pixels: the grid's own share of the squared distances is uncertain by about the square of this.
    private const double GridDeparture = 0.15;

    // A narrower region is a few pixels, which any shape could have left.
    private const double LeastSemiAxis = 1.5;

    // A shorter arc fits too many other things. The border is at least impartial, where a fit may choose what else to leave out.
    private const double LeastInView = 0.3, LeastChosen = 0.55;

    // As a share of the radius: an arc that leaves the outline more open than this gives no size.
    private const double LargestError = 0.1;

    private static readonly Check GivenValue = SolverChecks.GivenValue with { Measure = "a mask has no blur, and its levels are not the given ones" };

    private static readonly Check OpenArc = VisibilityChecks.InFrame with { Measure = "the error of an outline that is seen only in part, in pixels" };

    /// <summary>Whether the cracks are those of the outline, as far as its row would have a size.</summary>
    public static bool IsDescribed(CrackFit fit) => fit.Departure <= Allowed(fit, LargestRoughness);

    /// <summary>Whether nothing but the grid stands between the cracks and the outline.</summary>
    public static bool IsExact(CrackFit fit) => fit.Departure <= GridDeparture;

    /// <summary>Whether a fit that chose its own cracks kept enough of them.</summary>
    public static bool KeepsEnough(CrackFit fit) => fit.Share > LeastChosen;

    /// <param name="dent">The depth of the deepest notch in what may be several objects, in pixels.</param>
    public static Estimate Judge(Estimate estimate, CrackFit fit, double dent, FitSetup setup)
    {
        (Outline outline, double[] covariance) = (fit.Outline, estimate.Covariance);
        double error = Math.Sqrt(Enumerable.Range(0, Outline.Size).Max(i => covariance[i * (Outline.Size + 1)]));
        bool Contradicts(double? given, Measured level) => given is double linear && Math.Abs(setup.Scale.ToStored(linear) - level.Value) > 0.5 * Math.Min(1, setup.Step);
        bool isGivenWrong = setup.Blur > Optics.Quadrature.LeastBlur || Contradicts(setup.Foreground, estimate.Foreground) || Contradicts(setup.Background, estimate.Background);
        (Check, (double, double)?)[] checks =
        [
            (GivenValue, isGivenWrong ? (double.NaN, double.NaN) : null),
            (VisibilityChecks.InFrame, Check.NotAbove(fit.Share, LeastInView)),
            (OpenArc, fit.Share > LeastChosen ? null : Check.Above(error, LargestError * outline.Radius)),
            (ShapeChecks.Misshapen, Check.Above(fit.Departure, Allowed(fit, LargestRoughness))),
            (ShapeChecks.Dented, Check.Above(dent, double.Hypot(DeepestDent * outline.Radius, Notches.GridDepth))),
            (ResolutionCheck.Unresolved with { Advice = "Its centre holds. For a size, make the mask at a finer scale." }, Check.NotAbove(outline.SemiMinorAxis, LeastSemiAxis)),
            (ShapeChecks.Irregular, Check.Above(fit.Departure, Allowed(fit, LargestDeparture))),
        ];
        foreach ((Check check, (double, double)? failure) in checks)
        {
            estimate = failure is (double value, double limit) ? estimate.Fail(check, value, limit) : estimate;
        }

        return estimate;
    }

    private static double Allowed(CrackFit fit, double share) => double.Hypot(share * fit.Outline.Radius, GridDeparture);
}
