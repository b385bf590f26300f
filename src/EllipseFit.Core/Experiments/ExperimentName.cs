namespace EllipseFit.Experiments;

/// <summary>The paper's synthetic experiments, in its order.</summary>
public enum ExperimentName
{
    /// <summary>A thin ellipse at 16 to 256 photons, with a blur of 5% of the side.</summary>
    Snr,

    /// <summary>The same with a blur of 15%.</summary>
    SnrHeavyBlur,

    /// <summary>From 32 grey levels down to a binary image.</summary>
    Quantization,

    /// <summary>Eccentricities from 0.99 to 0.78.</summary>
    Eccentricity,

    /// <summary>Grids from 8×8 to 128×128.</summary>
    Grid,
}
