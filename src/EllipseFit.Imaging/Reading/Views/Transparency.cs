using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading.Views;

/// <summary>Alpha is the share of a pixel that its colour covers. It is linear, whatever the tone curve of the colours.</summary>
internal static class Transparency
{
    // As a share of the range: an object that is darker than this at its rim hardly shows against black.
    private const double LeastRim = 0.1;

    /// <summary>The image with colour times alpha to fit, wherever alpha varies.</summary>
    /// <param name="clearness">For each pixel, how far its alpha is below opaque.</param>
    public static EllipseImage Apply(EllipseImage image, ushort[] clearness)
    {
        (EllipseImage seen, double top) = (image.ToFit(), image.Storage.Highest);
        if (clearness.AsSpan().IndexOfAnyExcept(clearness[0]) < 0)
        {
            return image;
        }

        (double lowest, double highest, double rim, double rimCover, bool isBlackWhereClear) = (top, 0, 0, 0, true);
        for (int i = 0; i < clearness.Length; i++)
        {
            // The colour of a nearly clear pixel is rounded coarsely, or is whatever was there before.
            (double value, double cover) = (seen.Values[i], 1 - clearness[i] / top);
            (lowest, highest) = cover > 0.25 ? (Math.Min(lowest, value), Math.Max(highest, value)) : (lowest, highest);
            bool isRim = clearness[i] < clearness[Math.Max(0, i - 1)] || clearness[i] < clearness[Math.Min(clearness.Length - 1, i + 1)];
            (rim, rimCover) = isRim ? (rim + cover * value, rimCover + cover) : (rim, rimCover);
            isBlackWhereClear &= clearness[i] == 0 || value == 0;
        }

        // One colour has no tone. If it is too dark to show, alpha alone is the picture.
        bool isDark = rim < LeastRim * top * rimCover, isOneColour = highest - lowest < 0.02 * top;
        if (isBlackWhereClear && lowest > 0)
        {
            // The stored values are the product already, as on an animation's canvas.
            return image;
        }

        GreyScale scale = isOneColour ? GreyScale.Linear : new(seen.Storage.DeclaredCurve ?? ToneCurve.Linear, top);
        double ground = isDark && !isOneColour ? top : 0, colour = isDark ? top : rim / rimCover;
        double[] pixels = GC.AllocateUninitializedArray<double>(clearness.Length);
        for (int i = 0; i < pixels.Length; i++)
        {
            pixels[i] = isOneColour ? colour * (top - clearness[i]) / top
                : clearness[i] == 0 ? seen.Values[i]
                : clearness[i] == top ? ground
                : scale.ToStored(double.Lerp(scale.ToLinear(seen.Values[i]), ground, clearness[i] / top));
        }

        return image with { Fitted = new(pixels, isOneColour ? seen.Storage.WithTone(ToneCurve.Linear, isConsumer: false) : seen.Storage) { PartlyClipped = isOneColour ? null : seen.PartlyClipped } };
    }
}
