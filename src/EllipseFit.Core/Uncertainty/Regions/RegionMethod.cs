namespace EllipseFit.Uncertainty;

/// <summary>How a fit's covariance becomes a band around its outline.</summary>
public enum RegionMethod
{
    /// <summary>Each tangent line may move by the same multiple of its standard error.</summary>
    Geometric,

    /// <summary>The paper's: the points where the conic's value is within a multiple of its standard error of 0.</summary>
    Algebraic,

    /// <summary>The geometric band, with the multiple taken from refits of simulated images.</summary>
    Bootstrap,
}
