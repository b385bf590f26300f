using EllipseFit.Numerics;

namespace EllipseFit.Estimation.Noise;

/// <summary>How likely each pixel of a patch is, given its expected value.</summary>
internal abstract class PixelLikelihood(Arena arena, Patch patch)
{
    /// <summary>∂ log P/∂mean, as of the last <see cref="Evaluate"/>; 0 for a pixel that is not used.</summary>
    public Strip Score { get; } = arena.RentStrip(patch.Tiles);

    /// <summary>The Fisher information about each pixel's mean; 0 for a pixel that is not used.</summary>
    public Strip Weight { get; } = arena.RentStrip(patch.Tiles);

    /// <summary>About one over each pixel's variance, which a clipped pixel has too.</summary>
    public abstract Strip Precision { get; }

    /// <summary>The standard deviation of the quietest pixels, in working units.</summary>
    public abstract double LeastNoise { get; }

    /// <summary>From 0 where the residuals are noise to 1 where they are plainly structure, as far as is known.</summary>
    public virtual double Misfit => 0;

    /// <summary>Whether the camera gives the variances, so that no outlier can have swollen them.</summary>
    public virtual bool IsKnown => true;

    /// <summary>Whether <see cref="Evaluate"/> leaves the weights as they are.</summary>
    public virtual bool HoldsWeights => false;

    /// <summary>Whether any pixel counts only as a lower limit.</summary>
    public bool HasSaturated { get; protected set; }

    protected Patch Patch { get; } = patch;

    /// <summary>−log P of the whole patch, up to a constant.</summary>
    public abstract double Evaluate(Strip mean);

    /// <summary>Brings the weights up to date with the model, and returns the cost under them.</summary>
    /// <param name="isEvaluated">Whether the last <see cref="Evaluate"/> saw this mean and these pixels.</param>
    public abstract double Adapt(PatchModel model, bool isEvaluated);
}
