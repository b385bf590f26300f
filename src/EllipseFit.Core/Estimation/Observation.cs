using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Sensing;

namespace EllipseFit.Estimation;

/// <summary>
/// The pixels that a fit may use, as linear grey values with NaN for those left out, and what is known about them. A tone
/// curve is undone as they are read, since a fit reads few of them.
/// </summary>
internal sealed class Observation
{
    private readonly PixelBuffer pixels;
    private readonly int origin;
    private readonly GreyScale curve = GreyScale.Linear;
    private readonly Observation? stored;
    private readonly (EllipseImage Image, FitOptions Options)? source;

    /// <exception cref="ArgumentException">The options do not suit the image.</exception>
    public Observation(EllipseImage image, FitOptions options, bool takesRivalTone = false)
    {
        (Area, source) = (Padding.Trim(image, options.RegionIn(image)), (image, options));
        Camera? camera = (options.Camera ?? image.Camera)?.Validate();
        (pixels, Stride) = (image.Values, image.Width);
        if (options.Mask is not null || options.ExcludeMask is not null)
        {
            (PixelWriter masked, Stride, origin) = (new(image.Crop(Area)), Area.Width, -Area.Y * Area.Width - Area.X);
            LeaveOut(masked, options.Mask, image, whereSet: false);
            LeaveOut(masked, options.ExcludeMask, image, whereSet: true);
            pixels = masked.Pixels;
        }

        GreyLimits limits = GreyLimits.Survey(pixels, IndexOf(Area.X, Area.Y), Stride, Area.Width, Area.Height);
        Setup = new FitSetup(image, options, camera, limits, takesRivalTone);
        (curve, stored) = (Setup.Scale, Setup.Scale.IsLinear ? null : new Observation(pixels, Stride, origin, Area, Setup));
    }

    /// <summary>Fresh linear values for an area, to be fitted as others were.</summary>
    public Observation(double[] linear, PixelRegion area, FitSetup setup)
        : this(new PixelBuffer(linear), area.Width, -area.Y * area.Width - area.X, area, setup)
    {
    }

    private Observation(PixelBuffer pixels, int stride, int origin, PixelRegion area, FitSetup setup) =>
        (this.pixels, Stride, this.origin, Area, Setup) = (pixels, stride, origin, area, setup);

    public PixelRegion Area { get; }

    public FitSetup Setup { get; }

    /// <summary>The same pixels before their tone curve was undone.</summary>
    public Observation Stored => stored ?? this;

    public int Stride { get; }

    public double this[int x, int y] => curve.ToLinear(pixels[IndexOf(x, y)]);

    /// <summary>The same frame with the other tone curve undone.</summary>
    public Observation UnderRivalTone() => new(source!.Value.Image, source.Value.Options, takesRivalTone: true);

    /// <summary>A pixel before its tone curve is undone.</summary>
    [MethodImpl(Lanes.Inline)]
    public double StoredAt(int x, int y) => pixels[IndexOf(x, y)];

    /// <summary>Stored pixels from one onwards, as many as the scratch has room for. They may or may not be in it.</summary>
    public ReadOnlySpan<double> Run(int x, int y, Span<double> scratch) => pixels.Run(IndexOf(x, y), scratch);

    [MethodImpl(Lanes.Inline)]
    public PixelReader ReaderFor(WorkingScale scale) => new(pixels, origin, Stride, curve, scale);

    /// <summary>Whether the pixel nearest to a point has a value.</summary>
    public bool Has(double x, double y) => Area.Contains(x, y) && double.IsFinite(pixels[IndexOf((int)(x + 0.5), (int)(y + 0.5))]);

    /// <summary>The pixel nearest to a point, or NaN where it is outside the area or left out.</summary>
    public double Nearest(double x, double y) =>
        Area.Contains(x, y) && this[(int)(x + 0.5), (int)(y + 0.5)] is var value && double.IsFinite(value) ? value : double.NaN;

    private int IndexOf(int x, int y) => origin + y * Stride + x;

    private void LeaveOut(PixelWriter masked, EllipseImage? mask, EllipseImage image, bool whereSet)
    {
        if (mask is null)
        {
            return;
        }

        if (mask.Width != image.Width || mask.Height != image.Height)
        {
            throw new ArgumentException($"The mask is {mask.Width}×{mask.Height}, but the image is {image.Width}×{image.Height}.");
        }

        for (int y = Area.Y; y < Area.Bottom; y++)
        {
            for (int x = Area.X; x < Area.Right; x++)
            {
                if (Math.Abs(mask.Values[y * mask.Width + x]) > 0 == whereSet)
                {
                    masked.Write(IndexOf(x, y), double.NaN);
                }
            }
        }
    }
}
