using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Uncertainty;

/// <summary>All that the checks may know of one fitted object.</summary>
internal sealed class FitFacts
{
    private const int OutlineSamples = 24;

    // As a share of a textured object's mean contrast: where less is left, there is no edge.
    private const double LeastContrast = 0.2;

    /// <param name="covariance">Of the outline, from the free parameters alone.</param>
    public FitFacts(Observation observation, Patch patch, ObjectParameters answer, in EdgeSurvey edge, ResidualSurvey residuals, double[] covariance)
    {
        (Observation, Patch, Answer, Edge, Residuals) = (observation, patch, answer, edge, residuals);
        ResidualsAreNoise = ErrorScale.ResidualsAreNoise(edge, residuals);
        (Resolution, CenterError) = (ResolutionCheck.Of(answer, covariance, Setup), Math.Sqrt(Math.Max(covariance[0], covariance[6])));
        (double turnSin, double turnCos) = Math.SinCos(2 * Math.PI / OutlineSamples);
        (double cos, double sin, double inFrame, double used, ulong gaps) = (1, 0, 0, 0, 0);
        for (int i = 0; i < OutlineSamples; i++, (cos, sin) = (cos * turnCos - sin * turnSin, sin * turnCos + cos * turnSin))
        {
            (double x, double y) = Outline.PointAt(cos, sin);
            (bool isUsed, bool hasEdge) = (patch.Uses(x, y), answer.Interior.Texture is null || ContrastAt(answer, Math.Tau * i / OutlineSamples) > LeastContrast);
            inFrame += isUsed || observation.Has(x, y) ? 1 : 0;
            used += hasEdge && isUsed ? 1 : 0;
            gaps |= hasEdge || !isUsed ? 0 : 1ul << i;
            IsOccluded |= !isUsed && observation.Area.Contains(x, y);
        }

        (InFrame, Used) = (inFrame / OutlineSamples, used / OutlineSamples);

        // Each round shortens every run of gaps by one, on the outline written twice over.
        for (gaps |= gaps << OutlineSamples; gaps != 0; gaps &= gaps << 1)
        {
            LongestGap += 1.0 / OutlineSamples;
        }
    }

    public Observation Observation { get; }

    public FitSetup Setup => Observation.Setup;

    public Patch Patch { get; }

    public ObjectParameters Answer { get; }

    public Outline Outline => Answer.Outline;

    public EdgeSurvey Edge { get; }

    public ResidualSurvey Residuals { get; }

    public bool ResidualsAreNoise { get; }

    /// <summary>A semi-axis that is too short to size, and the length that it would need.</summary>
    public (double Value, double Limit)? Resolution { get; }

    public bool IsResolved => Resolution is null;

    public double CenterError { get; }

    /// <summary>The share of the outline that the user left in.</summary>
    public double InFrame { get; }

    /// <summary>The share of the outline that the fit used.</summary>
    public double Used { get; }

    /// <summary>The longest stretch of a textured outline that was used and shows no edge, as a share of it.</summary>
    public double LongestGap { get; }

    /// <summary>Whether the fit left out a part of the outline that is inside the frame.</summary>
    public bool IsOccluded { get; }

    public bool IsCut =>
        !Observation.Area.Contains(Outline.X - Outline.HalfWidth, Outline.Y - Outline.HalfHeight) || !Observation.Area.Contains(Outline.X + Outline.HalfWidth, Outline.Y + Outline.HalfHeight);

    public required Termination Termination { get; init; }

    public required int FreeCount { get; init; }

    public required bool IsInClump { get; init; }

    public required bool IsCluttered { get; init; }

    public required bool HasSaturated { get; init; }

    /// <summary>Between grey values in working units, where the noise is estimated.</summary>
    public required double? Step { get; init; }

    /// <summary>How far the size would move without the values that the user gave, in pixels.</summary>
    public double GivenShift { get; set; }

    /// <summary>As a share of the mean contrast.</summary>
    private static double ContrastAt(ObjectParameters answer, double angle) => 1 + answer.Lighting.Fields.Sum(field => field.Field.OnEdge(field.Weights, angle)) / answer.Contrast;
}
