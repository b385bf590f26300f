using System.Numerics;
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
    private readonly double[] pixels;
    private readonly int origin;
    private readonly GreyScale curve = GreyScale.Linear;
    private readonly Observation? stored;
    private readonly (EllipseImage Image, FitOptions Options)? source;

    /// <exception cref="ArgumentException">The options do not suit the image.</exception>
    public Observation(EllipseImage image, FitOptions options, bool takesRivalTone = false)
    {
        (Area, source) = (Padding.Trim(image, options.RegionIn(image)), (image, options));
        Camera? camera = (options.Camera ?? image.Camera)?.Validate();
        (pixels, Stride) = (image.Pixels, image.Width);
        if (options.Mask is not null || options.ExcludeMask is not null)
        {
            (pixels, Stride, origin) = (image.CopyPixels(Area), Area.Width, -Area.Y * Area.Width - Area.X);
            LeaveOut(options.Mask, image, whereSet: false);
            LeaveOut(options.ExcludeMask, image, whereSet: true);
        }

        GreyLimits limits = GreyLimits.Survey(pixels.AsSpan(IndexOf(Area.X, Area.Y)), Stride, Area.Width, Area.Height);
        Setup = new FitSetup(image, options, camera, limits, takesRivalTone);
        (curve, stored) = (Setup.Scale, Setup.Scale.IsLinear ? null : new Observation(pixels, Stride, origin, Area, Setup));
    }

    /// <summary>Fresh linear values for an area, to be fitted as others were.</summary>
    public Observation(double[] linear, PixelRegion area, FitSetup setup)
        : this(linear, area.Width, -area.Y * area.Width - area.X, area, setup)
    {
    }

    private Observation(double[] pixels, int stride, int origin, PixelRegion area, FitSetup setup) =>
        (this.pixels, Stride, this.origin, Area, Setup) = (pixels, stride, origin, area, setup);

    public PixelRegion Area { get; }

    public FitSetup Setup { get; }

    /// <summary>The same pixels before their tone curve was undone.</summary>
    public Observation Stored => stored ?? this;

    public int Stride { get; }

    public double this[int x, int y] => curve.ToLinear(pixels[IndexOf(x, y)]);

    /// <summary>The same frame with the other tone curve undone.</summary>
    public Observation UnderRivalTone() => new(source!.Value.Image, source.Value.Options, takesRivalTone: true);

    /// <summary>The stored pixels from one onwards, to the end of the buffer.</summary>
    public ReadOnlySpan<double> From(int x, int y) => pixels.AsSpan(IndexOf(x, y));

    /// <summary>A vector of stored pixels as linear values on a working scale.</summary>
    [MethodImpl(Lanes.Inline)]
    public Floats Read(ReadOnlySpan<double> row, WorkingScale scale)
    {
        (Vector<double> low, Vector<double> high) = (new(row), new(row[Vector<double>.Count..]));
        if (stored is null)
        {
            (Vector<double> zero, Vector<double> factor) = (new(scale.Origin), new(1 / scale.Unit));
            return Vector.Narrow((low - zero) * factor, (high - zero) * factor);
        }

        Floats light = curve.Curve.ToLight(Vector.Narrow(low, high) * (float)(1 / curve.FullScale));
        return Lanes.MulAdd(light, Lanes.All(curve.FullScale / scale.Unit), Lanes.All(-scale.Origin / scale.Unit));
    }

    /// <summary>Whether the pixel nearest to a point has a value.</summary>
    public bool Has(double x, double y) => Area.Contains(x, y) && double.IsFinite(pixels[IndexOf((int)(x + 0.5), (int)(y + 0.5))]);

    /// <summary>The pixel nearest to a point, or NaN where it is outside the area or left out.</summary>
    public double Nearest(double x, double y) =>
        Area.Contains(x, y) && this[(int)(x + 0.5), (int)(y + 0.5)] is var value && double.IsFinite(value) ? value : double.NaN;

    private int IndexOf(int x, int y) => origin + y * Stride + x;

    private void LeaveOut(EllipseImage? mask, EllipseImage image, bool whereSet)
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
                if (Math.Abs(mask.Pixels[y * mask.Width + x]) > 0 == whereSet)
                {
                    pixels[IndexOf(x, y)] = double.NaN;
                }
            }
        }
    }
}
