using EllipseFit.Optics;

namespace EllipseFit.Estimation;

/// <summary>One ellipse's estimate, and the parameters from which a later fit can go on.</summary>
internal sealed record Solution(Estimate Estimate, ObjectParameters Answer)
{
    /// <summary>Whether the residuals of the pixels that were used show nothing but noise.</summary>
    public bool ResidualsAreNoise { get; init; }

    /// <summary>Whether pixels were left out that the model could not explain.</summary>
    public bool HasOutliers { get; init; }

    /// <summary>Null where the frame has nothing to learn from it.</summary>
    public SharedEvidence? Evidence { get; init; }

    /// <summary>On a calibration board.</summary>
    public (int Row, int Column)? Place { get; init; }

    public bool IsBright => Answer.Contrast > 0;

    public int Sign => IsBright ? 1 : -1;

    /// <summary>Fitted optics can take up most of a wrong tone curve's trace, so the curve is judged by the fit before they were.</summary>
    public Solution After(Solution earlier) =>
        Evidence is { ByTone: not null } evidence && earlier.Evidence is { ByTone: not null } && earlier.Answer.Interior == Answer.Interior && Answer.OpticsShape != PointSpread.PlainShape
            ? this with { Evidence = evidence with { Tone = earlier.Evidence.Tone } }
            : this;
}
