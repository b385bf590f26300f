namespace EllipseFit.Estimation;

/// <summary>One ellipse's estimate, and the parameters from which a later fit can go on.</summary>
internal sealed record Solution(Estimate Estimate, ObjectParameters Answer)
{
    /// <summary>Whether the residuals of the pixels that were used show nothing but noise.</summary>
    public bool ResidualsAreNoise { get; init; }

    /// <summary>Whether pixels were left out that the model could not explain.</summary>
    public bool HasOutliers { get; init; }

    public bool IsBright => Answer.Contrast > 0;
}
