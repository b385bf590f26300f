using EllipseFit.Estimation.Noise;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Estimation.Diagnosis;

/// <summary>Turns a solved problem into an estimate for each of its members: errors, then flags.</summary>
/// <param name="inverse">The inverse Fisher information of the free parameters.</param>
internal sealed class Assessment(Observation observation, NoiseModel noise, FitParameters parameters, PatchProblem problem, double[] inverse, bool isCluttered)
{
    private const int OutlineSamples = 24;

    /// <summary>How far shading that was too weak to fit may have moved the first member's centre.</summary>
    public (double X, double Y) CenterDoubt { get; init; }

    private FitSetup Setup => observation.Setup;

    public EdgeSurvey SurveyEdge(int member) => EdgeSurvey.Of(problem, member, parameters.OutlineOf(member));

    public Estimate Of(int member, ObjectParameters answer, EdgeSurvey edge, Termination termination, out bool isQuiet)
    {
        (Outline outline, ParameterLayout layout) = (answer.Outline, parameters.Layout);
        ResidualSurvey residuals = ResidualSurvey.Of(problem, member, Setup.Background is not null);
        residuals = residuals with { Unexplained = residuals.Unexplained / VisibleContrast(answer) };
        isQuiet = Verdict.ResidualsAreNoise(edge, residuals);
        double? step = noise.IsEstimated ? Setup.StepAt(answer.Background.Value) / noise.Scale.Unit : null;
        bool isLost = Verdict.IsLostInTexture(residuals, outline, observation.Area);
        if (!isQuiet && Math.Abs(Setup.Scale.ToStored(answer.Foreground.Value) - Setup.Scale.ToStored(answer.Background.Value)) < 1.5 * Setup.StoredStep)
        {
            // Without noise to dither it, one grey step is only a contour of the shading.
            return Estimate.Nothing;
        }

        if (Verdict.IsLostInNoise(residuals, observation.Area, step) || residuals.Pixels <= parameters.Free.Count || (isLost && (residuals.Correlation < 0.5 || (isCluttered && outline.SemiMinorAxis < 4))))
        {
            return Estimate.Nothing;
        }

        double factor = Verdict.VarianceFactor(edge, noise.IsEstimated, ErrorOf(ParameterLayout.Blur, 1) * answer.Blur / (answer.EdgeWidth * answer.EdgeWidth));
        double[] covariance = OutlineCovariance(member, answer, (i, j) => factor * inverse[i * parameters.Free.Count + j]);
        FitFlags flags = Setup.Flags
            | When(problem.Likelihood.HasSaturated, FitFlags.Saturated)
            | When(IsCut(outline), FitFlags.CutByBorder)
            | When(Assumptions.IsBackgroundUnseen(Setup, problem.Likelihood.HasSaturated), FitFlags.PoorFit)
            | When(isLost || termination == Termination.LeftRange || Verdict.IsPoor(edge, residuals, outline, VisibleShare(outline), layout.Members > 1), FitFlags.PoorFit)
            | When(Setup.Robust && layout.Members == 1 && Verdict.Spills(SpiltShare(answer), isQuiet), FitFlags.PoorFit);
        if (Verdict.IsUnresolved(outline, covariance, answer.EdgeWidth, Setup.Foreground is not null, layout.SizeCount))
        {
            // The likelihood is flat from here down to a point, which no curvature at one place can express.
            bool holdsCenter = !IsCut(outline) || Math.Max(covariance[0], covariance[6]) < 1;
            flags |= FitFlags.Unresolved | When(!holdsCenter, FitFlags.PoorFit);
            double doubt = Math.Pow(Math.Max(outline.SemiMinorAxis, answer.EdgeWidth) / 2, 2);
            covariance[12] += doubt;
            covariance[14] = covariance[22] += doubt;
            covariance[24] += doubt;
        }

        if ((flags & Estimate.UnusableFlags) == 0)
        {
            double more = Math.Max(Verdict.FewWavesFactor(edge), Verdict.SmoothedNoiseFactor(residuals) / factor);
            flags |= !isQuiet && Verdict.IsHillOfTexture(residuals, answer, observation) ? FitFlags.PoorFit : AllowForMisfit(member, answer, more, isQuiet, covariance);
        }

        double chiSquare = residuals.ChiSquare / (residuals.Pixels - parameters.Free.Count);
        return new Estimate
        {
            Outline = outline,
            Covariance = covariance,
            Blur = new(answer.Blur, ErrorOf(ParameterLayout.Blur, factor)),
            Foreground = Stored(answer.Foreground.Value, ErrorOf(layout.Foreground(member), factor)),
            Background = Stored(answer.Background.Value, ErrorOf(ParameterLayout.Background, factor)),
            DomeFraction = Setup.Interior.HasFraction ? new(answer.Fraction, ErrorOf(ParameterLayout.Fraction, factor)) : null,
            Flags = flags | When(termination == Termination.GaveUp, FitFlags.NotConverged),

            // An estimated variance takes in the misfit, so χ² is measured against the part that pixels do not share.
            ReducedChiSquare = noise.IsEstimated ? chiSquare / (1 - Math.Min(residuals.Correlation, 0.999)) : chiSquare,
            DegreesOfFreedom = Math.Min(layout.GeometryCount, Outline.Size),
            Window = outline.Bounds(4 * answer.EdgeWidth + 4).Intersect(observation.Area),
        };
    }

    private static FitFlags When(bool condition, FitFlags flag) => condition ? flag : FitFlags.None;

    /// <summary>Counts a possible shift of the outline's first few numbers as one standard error.</summary>
    private static void AddShift(double[] covariance, ReadOnlySpan<double> shift)
    {
        for (int i = 0; i < shift.Length; i++)
        {
            for (int j = 0; j < shift.Length; j++)
            {
                covariance[i * Outline.Size + j] += shift[i] * shift[j];
            }
        }
    }

    /// <summary>Widens a usable fit's covariance for what the model took for granted. PoorFit where a given value is too wrong for that.</summary>
    private FitFlags AllowForMisfit(int member, ObjectParameters answer, double factor, bool isQuiet, double[] covariance)
    {
        double[]? stretch = parameters.Layout.SizeCount < 3 ? null : UnevenBlur.Stretch(problem, member, answer);
        double[]? doubt = !isQuiet && Assumptions.Shifts(Setup, parameters, problem) is double[] shifts ? OutlineCovariance(member, answer, (i, j) => shifts[i] * shifts[j]) : null;
        double share = doubt is null ? 1 : Math.Min(1, Math.Pow(Assumptions.LargestShift * answer.Outline.Radius, 2) / Math.Max(doubt[12], doubt[24]));
        for (int i = 0; i < covariance.Length; i++)
        {
            covariance[i] = factor * covariance[i] + share * (doubt?[i] ?? 0);
        }

        AddShift(covariance, stretch);
        AddShift(covariance, member == 0 ? [CenterDoubt.X, CenterDoubt.Y] : []);

        // A level that is off moves the whole edge by about its share of the contrast, in edge widths.
        double rounding = Math.Sqrt(RoundingOf(answer.Foreground, Setup.Foreground) + RoundingOf(answer.Background, Setup.Background)) * answer.EdgeWidth / answer.Contrast;
        AddShift(covariance, [0, 0, rounding, 0, rounding]);
        return When(share < 0.2 && (Setup.Blur ?? Setup.Foreground ?? Setup.Background) is not null, FitFlags.PoorFit);
    }

    /// <summary>The variance of a fitted level that has too little noise to dither its rounding, so that all its pixels are off alike.</summary>
    private double RoundingOf(Level level, double? given)
    {
        double variance = Math.Pow(Setup.StepAt(level.Value), 2) / 12;
        return given is null && noise.Line?.At(noise.Scale.From(level.Value)) * noise.Scale.Unit * noise.Scale.Unit < 1.5 * variance ? variance : 0;
    }

    /// <summary>The share of the contrast that is not clipped away.</summary>
    private double VisibleContrast(ObjectParameters answer)
    {
        Clipping clipping = noise.Clipping;
        double Seen(Level level) => Math.Min(Math.Max(noise.Scale.From(level.Value), clipping.LowValue), clipping.HighValue);
        return noise.IsEstimated ? (Seen(answer.Foreground) - Seen(answer.Background)) * noise.Scale.Unit / answer.Contrast : 1;
    }

    private bool IsCut(Outline outline) =>
        !observation.Area.Contains(outline.X - outline.HalfWidth, outline.Y - outline.HalfHeight)
        || !observation.Area.Contains(outline.X + outline.HalfWidth, outline.Y + outline.HalfHeight);

    /// <summary>The shares of the outline that the user left in, and that the fit used.</summary>
    private (double InFrame, double Used) VisibleShare(Outline outline)
    {
        (double turnSin, double turnCos) = Math.SinCos(2 * Math.PI / OutlineSamples);
        (double cos, double sin, double inFrame, double used) = (1, 0, 0, 0);
        for (int i = 0; i < OutlineSamples; i++, (cos, sin) = (cos * turnCos - sin * turnSin, sin * turnCos + cos * turnSin))
        {
            (double x, double y) = outline.PointAt(cos, sin);
            inFrame += observation.Has(x, y) ? 1 : 0;
            used += problem.Patch.Uses(x, y) ? 1 : 0;
        }

        return (inFrame / OutlineSamples, used / OutlineSamples);
    }

    /// <summary>The share of the outline where pixels just outside were left out, and are as bright as the inside.</summary>
    private double SpiltShare(ObjectParameters answer)
    {
        Outline ring = answer.Outline.Grow(Math.Max(answer.EdgeWidth, 0.7) + 0.02 * answer.Outline.Radius);
        int spilt = 0;
        for (int i = 0; i < 2 * OutlineSamples; i++)
        {
            (double x, double y) = ring.PointAt(Math.Cos(Math.PI * i / OutlineSamples), Math.Sin(Math.PI * i / OutlineSamples));
            spilt += observation.Has(x, y) && !problem.Patch.Uses(x, y)
                && Math.Abs(observation.Nearest(x, y) - answer.Foreground.Value) < 0.4 * Math.Abs(answer.Contrast) ? 1 : 0;
        }

        return spilt / (2.0 * OutlineSamples);
    }

    /// <param name="covariance">Of the free parameters, by their places among them.</param>
    private double[] OutlineCovariance(int member, ObjectParameters answer, Func<int, int, double> covariance)
    {
        (int count, int first) = (parameters.Layout.GeometryCount, parameters.Free.IndexOf(parameters.Layout.Center(member)));
        Span<double> own = stackalloc double[count * count];
        Span<double> jacobian = stackalloc double[Outline.Size * count];
        jacobian.Clear();
        (jacobian[0], jacobian[count + 1]) = (1, 1);
        for (int i = 0; i < count; i++)
        {
            for (int j = 0; j < count; j++)
            {
                own[i * count + j] = covariance(first + i, first + j);
            }

            if (i >= 2)
            {
                (jacobian[2 * count + i], jacobian[3 * count + i], jacobian[4 * count + i]) = Setup.Shape.OutlineSlope(answer.Size, i - 2);
            }
        }

        return FlatMatrix.Propagate(jacobian, own, count);
    }

    private double ErrorOf(int index, double factor) =>
        parameters.Free.IndexOf(index) is int at and >= 0 ? Math.Sqrt(factor * inverse[at * (parameters.Free.Count + 1)]) : 0;

    private Measured Stored(double linear, double workingError)
    {
        double error = workingError * noise.Scale.Unit;
        return Setup.Scale.IsLinear
            ? new(linear, error)
            : new(Setup.Scale.ToStored(linear), (Setup.Scale.ToStored(linear + error) - Setup.Scale.ToStored(linear - error)) / 2);
    }
}
