using System.Runtime.CompilerServices;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Sensing;

namespace EllipseFit.Metrology;

/// <summary>The light around a fitted ellipse, between pixels too. It is NaN wherever the user left pixels out.</summary>
internal sealed class EdgePixels
{
    private readonly PixelBuffer values;
    private readonly PixelRegion stored, region;
    private readonly EllipseImage? mask, excludeMask;
    private readonly GreyScale tone;
    private readonly double? label;
    private readonly bool isPlain;

    // Most files with a tone curve have 256 levels, and a power costs more than all else that is done with a pixel.
    private readonly double[] linear;

    public EdgePixels(Estimate estimate, FitOrigin origin, PixelRegion wanted)
    {
        (values, stored) = origin.Pixels;
        (region, mask, excludeMask) = (wanted.Intersect(origin.Area).Intersect(stored), origin.Options?.Mask, origin.Options?.ExcludeMask);
        tone = estimate.Model?.Tone ?? GreyScale.Linear;
        linear = tone.IsLinear ? [] : new double[256];

        // Only a hard mask has no blur at all, and its values are names.
        label = estimate.Blur is (0, 0) ? estimate.Foreground.Value : null;
        isPlain = tone.IsLinear && mask is null && excludeMask is null && label is null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double At(double x, double y)
    {
        if (!(x >= region.X && y >= region.Y && x < region.Right - 1 && y < region.Bottom - 1))
        {
            return double.NaN;
        }

        (int column, int row) = ((int)x, (int)y);
        double across = x - column, first = Pixel(column, row), second = Pixel(column, row + 1);
        (first, second) = (first + across * (Pixel(column + 1, row) - first), second + across * (Pixel(column + 1, row + 1) - second));
        return first + (y - row) * (second - first) is var value && double.IsFinite(value) ? value : double.NaN;
    }

    private static bool IsSet(EllipseImage image, int x, int y) => Math.Abs(image.Values[y * image.Width + x]) > 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Pixel(int x, int y)
    {
        double value = values[(y - stored.Y) * stored.Width + x - stored.X];
        return isPlain ? value : ToLight(value, x, y);
    }

    private double ToLight(double value, int x, int y)
    {
        if (double.IsNaN(value) || (mask is not null && !IsSet(mask, x, y)) || (excludeMask is not null && IsSet(excludeMask, x, y)))
        {
            return double.NaN;
        }

        if (label is not null)
        {
            return value == label ? 1 : 0;
        }

        return value > 0 && value < linear.Length && double.IsInteger(value)
            ? linear[(int)value] != 0 ? linear[(int)value] : linear[(int)value] = tone.ToLinear(value)
            : tone.ToLinear(value);
    }
}
