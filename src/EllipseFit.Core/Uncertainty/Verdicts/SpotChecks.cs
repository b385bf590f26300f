using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Uncertainty;

/// <summary>All that the checks may know of a spot. Shares are root mean squares over that of its light, and 0 unless significant.</summary>
internal sealed record SpotFacts
{
    public required Outline Outline { get; init; }

    public required double[] Covariance { get; init; }

    public required Termination Termination { get; init; }

    /// <summary>The share that the model leaves unexplained.</summary>
    public required double Misfit { get; init; }

    /// <summary>The share that is a halo, or if negative a flat top.</summary>
    public required double Tails { get; init; }

    /// <summary>The share that is not round.</summary>
    public required double Lobes { get; init; }

    /// <summary>The flux of a neighbour that may be a part of the same beam, over its own.</summary>
    public required double OtherLobe { get; init; }

    /// <summary>The peak's height over that at which pixels clip.</summary>
    public required double Overexposure { get; init; }

    public required bool IsCenterInView { get; init; }

    public required double VisibleFraction { get; init; }

    /// <summary>How far a doubtful given level moves the radius, in pixels.</summary>
    public required double GivenShift { get; init; }
}

/// <summary>Whether a spot is a Gaussian, and shows enough of itself to be sized.</summary>
internal static class SpotChecks
{
    /// <summary>A lens's coma stays under this share, and one lobe of a laser's higher mode does not.</summary>
    public const double PlainLobes = 0.03;

    // As shares. An Airy pattern's top is flat by 0.04, and a super-Gaussian of order 4 by 0.17. Seeing gives a star a halo of up to 0.12.
    private const double FlattestTop = 0.08, MostLobes = 0.1, MostMisfit = 0.2, MostUnexplained = 0.75;

    // In its errors: a shorter radius is not normal enough for its error to mean anything.
    private const double LeastErrors = 5;

    // In pixels: a sharper spot's neighbours get under 3% of its light, so its width rests on how a pixel answers near its rim.
    private const double LeastRadius = 0.55;

    // Beyond this, only the wings are seen, and no real spot's are a Gaussian's.
    private const double MostOverexposure = 2;

    private const double LeastVisible = 0.3;

    public static Check Lobes { get; } = new(
        nameof(Lobes), FitFlags.PoorFit, Trust.Center, "the share of its light that lies in lobes",
        "It is no single Gaussian: a beam in a higher mode, or spots that overlap. Find-Ellipse gives each spot that it can part.");

    public static Check OtherLobe { get; } = Lobes with { Measure = "the light of a lobe that touches it, over its own" };

    public static Check FlatTop { get; } = new(
        nameof(FlatTop), FitFlags.PoorFit, Trust.Center, "the share of its light by which its top is flatter than a Gaussian's",
        "Its centre holds. For its size, leave out -Interior Spot. If the top is clipped, give the camera's Saturation.");

    public static Check NotGaussian { get; } = new(
        nameof(NotGaussian), FitFlags.PoorFit, Trust.Center, "the share of its light that a Gaussian leaves unexplained", "Its centre holds. If dust or a glint is to blame, try -Robust.");

    public static Check Unexplained { get; } = NotGaussian with { Reason = nameof(Unexplained), Leaves = Trust.None, Advice = "It is no spot. Try another -Interior, or a mask." };

    public static Check Overexposed { get; } = new(
        nameof(Overexposed), FitFlags.Unresolved, Trust.Center, "its peak over the level at which pixels clip", "Its centre holds. For its widths and flux, take the image with less light.");

    public static Check Unresolved { get; } = new(
        nameof(Unresolved), FitFlags.Unresolved, Trust.Center, "the shorter radius in pixels", "Its centre holds. For its widths, use more light, magnify more, or try -Shape Circle.");

    public static Check Hidden { get; } = new(
        "TooLittleEdge", FitFlags.PoorFit, Trust.None, "the share of the outline in view", "Widen -Region or the mask, or move the spot into the frame.");

    public static Check OffFrame { get; } = Hidden with { Measure = "the error of a centre that lies outside the frame, in pixels" };

    public static FailedCheck[] Of(SpotFacts facts)
    {
        List<FailedCheck> failures = [];
        void Test(Check check, (double Value, double Limit)? failure)
        {
            if (failure is (double value, double limit))
            {
                failures.Add(new(check, value, limit));
            }
        }

        Outline outline = facts.Outline;
        double minorError = Math.Sqrt(FlatMatrix.Variance(OutlineJacobians.ToEllipse(outline).AsSpan(3 * Outline.Size, Outline.Size), facts.Covariance));
        bool isSharp = outline.SemiMinorAxis < LeastRadius, isFlat = -facts.Tails > Math.Max(FlattestTop, facts.Lobes);
        Test(SolverChecks.GivenValue, Check.Above(facts.GivenShift, 0.2 * outline.Radius));
        Test(Hidden, Check.NotAbove(facts.VisibleFraction, LeastVisible));
        Test(OffFrame, facts.IsCenterInView ? null : Check.Above(Math.Sqrt(Math.Max(facts.Covariance[0], facts.Covariance[Outline.Size + 1])), 1));
        Test(Unexplained, isFlat || facts.Lobes > facts.Misfit / 2 ? null : Check.Above(facts.Misfit, MostUnexplained));

        // The solver stops at the sharpest spot that pixels can show.
        Test(SolverChecks.NotConverged, facts.Termination == Termination.Converged || isSharp ? null : (double.NaN, double.NaN));
        Test(Overexposed, Check.Above(facts.Overexposure, MostOverexposure));
        Test(OtherLobe, Check.Above(facts.OtherLobe, 0));
        Test(FlatTop, isFlat ? (-facts.Tails, FlattestTop) : null);
        Test(Lobes, Check.Above(facts.Lobes, MostLobes));
        Test(NotGaussian, Check.Above(Math.Max(facts.Misfit, facts.Tails), MostMisfit));
        Test(Unresolved, Check.NotAbove(outline.SemiMinorAxis, Math.Max(LeastRadius, LeastErrors * minorError)));
        return [.. failures];
    }
}
