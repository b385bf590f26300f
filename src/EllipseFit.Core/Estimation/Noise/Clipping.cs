namespace EllipseFit.Estimation.Noise;

/// <summary>The working values at and past which a pixel counts only as a limit, and the limits that they stand for.</summary>
internal readonly record struct Clipping(double LowValue, double LowLimit, double HighValue, double HighLimit);
