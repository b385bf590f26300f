using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Measuring;

/// <summary>The fits of one image, and anything that the user should be told about them.</summary>
internal readonly record struct Measurement(IReadOnlyList<FitResult> Fits, string? Warning);

/// <summary>Fits an image in pixels: a call of <c>EllipseFitter.Fit</c> or <c>EllipseFinder.Find</c>, say.</summary>
internal delegate IReadOnlyList<FitResult> ImageEstimator(EllipseImage image, FitOptions options);

/// <summary>Turns an image and the settings into results in the user's unit. Any thread may call it.</summary>
internal static class ImageMeasurer
{
    /// <param name="releaseImage">For a frame that was read only to be fitted: the results keep just the pixels near them.</param>
    /// <exception cref="ArgumentException">The settings do not suit this image.</exception>
    public static Measurement Measure(EllipseImage image, MeasureSettings settings, ImageEstimator estimator, bool releaseImage)
    {
        PixelScale? scale = settings.ScaleFor(image, out string? warning);
        IReadOnlyList<FitResult> fits = estimator(image, settings.OptionsFor(image));
        if (releaseImage || scale is not null)
        {
            FitResult[] finished = new FitResult[fits.Count];
            for (int i = 0; i < finished.Length; i++)
            {
                finished[i] = (releaseImage ? fits[i].KeepNearbyPixels() : fits[i]).ConvertTo(scale);
            }

            fits = finished;
        }

        return new Measurement(fits, warning);
    }
}
