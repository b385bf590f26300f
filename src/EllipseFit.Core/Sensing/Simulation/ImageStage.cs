namespace EllipseFit.Sensing;

/// <summary>The steps of the paper's chain from an ellipse to its digital image.</summary>
public enum ImageStage
{
    /// <summary>The scene at each pixel's centre.</summary>
    Ideal,

    /// <summary>Averaged over each pixel.</summary>
    Sampled,

    /// <summary>Blurred too: the expected image, free of noise.</summary>
    Blurred,

    /// <summary>With photon and read noise.</summary>
    Noisy,

    /// <summary>Rounded and clipped, as the camera stores it.</summary>
    Digital,
}
