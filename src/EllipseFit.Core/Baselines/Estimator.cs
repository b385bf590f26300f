namespace EllipseFit.Baselines;

/// <summary>The estimators that can be compared.</summary>
public enum Estimator
{
    /// <summary>This library's fit with the exact model.</summary>
    MaximumLikelihood,

    /// <summary>Fitzgibbon's direct fit to Canny's edges.</summary>
    DirectPoints,

    /// <summary>Ouellet and Hébert's direct fit to Sobel gradients.</summary>
    DirectGradient,

    /// <summary>The paper's maximum-likelihood fit as printed.</summary>
    Published,
}
