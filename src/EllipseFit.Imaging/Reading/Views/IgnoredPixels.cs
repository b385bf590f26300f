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
        foreach (double value in image.Pixels)
        {
            if (value <= (double)Half.MinValue || value >= NetCdfFilling)
            {
                return Without(image, value => Math.Abs(value) is (>= NearlyLargestFloat and <= 1.00001 * float.MaxValue) or >= NearlyLargestDouble or NetCdfFilling
                    || (isHalfPrecision && value == (double)Half.MinValue));
            }
        }

        return image;
    }

    /// <param name="isNoData">Is asked of each stored value.</param>
    public static EllipseImage Without(EllipseImage image, Predicate<double> isNoData)
    {
        int first = Array.FindIndex(image.Pixels, isNoData);
        return first < 0 ? image : Edit(image, pixels =>
        {
            for (int i = first; i < pixels.Length; i++)
            {
                pixels[i] = isNoData(image.Pixels[i]) ? double.NaN : pixels[i];
            }
        });
    }

    public static EllipseImage WithoutRowsFrom(EllipseImage image, int row) => Edit(image, pixels => pixels.AsSpan(row * image.Width).Fill(double.NaN));

    private static EllipseImage Edit(EllipseImage image, Action<double[]> edit)
    {
        EllipseImage fitted = image.ToFit();
        double[] pixels = fitted.GetPixels();
        edit(pixels);
        return image with { Fitted = new(pixels, fitted.Storage) { PartlyClipped = fitted.PartlyClipped } };
    }
}
