using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading.Views;

/// <summary>Hides from the fit those pixels that are no measurement.</summary>
internal static class IgnoredPixels
{
    // Programs write the largest float with six digits or more, and netCDF has a filling of its own.
    private const double NearlyLargestFloat = 3.4e38, NearlyLargestDouble = 1.79e308, NetCdfFilling = 9.969209968386869e36;

    /// <summary>The ends of a floating-point type's range stand for "no data".</summary>
    public static EllipseImage WithoutExtremes(EllipseImage image, bool isHalfPrecision)
    {
        PixelBuffer pixels = image.Values;
        for (int i = 0; pixels.Type >= PixelType.Single && i < pixels.Length; i++)
        {
            if (pixels[i] <= (double)Half.MinValue || pixels[i] >= NetCdfFilling)
            {
                return Without(image, value => Math.Abs(value) is (>= NearlyLargestFloat and <= 1.00001 * float.MaxValue) or >= NearlyLargestDouble or NetCdfFilling
                    || (isHalfPrecision && value == (double)Half.MinValue));
            }
        }

        return image;
    }

    /// <param name="isNoData">Is asked of each stored value.</param>
    public static EllipseImage Without(EllipseImage image, Predicate<double> isNoData) => Hide(image, 0, index => isNoData(image.Values[index]));

    public static EllipseImage WithoutRowsFrom(EllipseImage image, int row) => Hide(image, row * image.Width, _ => true);

    private static EllipseImage Hide(EllipseImage image, int first, Predicate<int> isHidden)
    {
        (EllipseImage fitted, PixelWriter? pixels) = (image.ToFit(), null);
        for (int i = first; i < image.Values.Length; i++)
        {
            if (isHidden(i))
            {
                (pixels ??= new(fitted.Crop(image.Bounds))).Write(i, double.NaN);
            }
        }

        return pixels is null ? image : image with { Fitted = new(pixels.Pixels, fitted.Storage) { PartlyClipped = fitted.PartlyClipped } };
    }
}
