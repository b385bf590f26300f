using EllipseFit.Geometry;

namespace EllipseFit.Published;

/// <summary>What the published method takes as known, and never fits.</summary>
/// <param name="Foreground">The paper's C, in photons.</param>
/// <param name="Background">The paper's c·C.</param>
/// <param name="Blur">In pixels, where it is held fixed.</param>
internal sealed record PublishedSetup(PixelRegion Region, PhotonScale Scale, double Foreground, double Background, double? Blur)
{
    /// <summary>The level is the image's extreme value, for want of a known one.</summary>
    public bool IsForegroundGuessed { get; init; }

    /// <summary>The level is a median of the image, for want of a known one.</summary>
    public bool IsBackgroundGuessed { get; init; }

    /// <summary>The ellipse is brighter than the camera can record, which the paper's likelihood does not know of.</summary>
    public bool IsClipped { get; init; }

    public double Contrast => Foreground - Background;

    public double Mean(double response) => Background + Contrast * response;

    /// <summary>Of a count under the paper's law; at least 1, so that one stray photon on black is no outlier.</summary>
    public double Variance(double response) => Math.Max(1, Mean(response) + Scale.HalfWidth * (Scale.HalfWidth + 1) / 3);
}
