namespace EllipseFit.Sensing.PhotonTransfer;

/// <summary>One pixel on the photon-transfer curve, in grey values.</summary>
/// <param name="Signal">Its mean, less its mean in the dark where that is known.</param>
/// <param name="Level">Its signal as its neighbours tell it. Weights and selections go by this, since the pixel's own noise would bias them.</param>
/// <param name="DarkVariance">Its variance in the dark where that anchors the line, and otherwise 0.</param>
/// <param name="Gradient">The square of the scene's slope across it.</param>
/// <param name="Typical">The variance of the pixels at about its level.</param>
internal readonly record struct TransferPoint(
    int Pixel, double Signal, double Level, double Variance, double DarkVariance, double Gradient, double Typical = 0);
