namespace EllipseFit.Published;

/// <summary>The two models of how an ellipse becomes pixels.</summary>
public enum ModelKind
{
    /// <summary>The paper's idea without its approximations.</summary>
    Exact,

    /// <summary>The paper's algorithm as printed, for reproducing it.</summary>
    Published,
}
