using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading.Facts;

internal static class FileWarnings
{
    // Resolutions are often rounded to whole numbers.
    private const double SquareEnough = 0.002;

    public static EllipseImage WithWarning(this EllipseImage image, string? warning) => warning is null
        ? image
        : image with { Notes = image.Notes with { Warning = image.Notes.Warning is string earlier ? $"{earlier} {warning}" : warning } };

    /// <summary>A resolution alone is too often wrong to change a result, but if it is right, circles are stored as ellipses.</summary>
    /// <param name="across">With <paramref name="down"/>, the pixels in one length.</param>
    public static EllipseImage WithResolution(this EllipseImage image, InputFile file, double? across, double? down) =>
        image.Calibration is null && down / across is > 0 and < double.PositiveInfinity and double aspect && Math.Abs(aspect - 1) > SquareEnough
            ? image.WithWarning(FormattableString.Invariant(
                $"'{file.Path}' says that its pixels are not square, but {aspect:G4} times as wide as high. Results take them as square."))
            : image;
}
