using EllipseFit.Geometry;
using EllipseFit.Optics;
using EllipseFit.Sensing;

namespace EllipseFit.Estimation;

/// <summary>What to fit, and what is known beforehand. Lengths are pixels, and levels are grey values.</summary>
public sealed record FitOptions
{
    /// <summary>The pixels to use. What lies outside the image is dropped.</summary>
    public PixelRegion? Region { get; init; }

    public Polarity Polarity { get; init; }

    public Ellipse? InitialEllipse { get; init; }

    /// <summary>Of the circle of equal area. Smaller objects are not looked for.</summary>
    public double? MinimumDiameter { get; init; }

    /// <summary>Of the circle of equal area. Larger objects are not looked for.</summary>
    public double? MaximumDiameter { get; init; }

    /// <summary>Held fixed where given.</summary>
    public double? Foreground { get; init; }

    /// <summary>Held fixed where given.</summary>
    public double? Background { get; init; }

    /// <summary>Held fixed where given, at 0.1 or more.</summary>
    public double? Blur { get; init; }

    /// <summary>Ignores the levels that a simulated image carries.</summary>
    public bool FitLevels { get; init; }

    /// <summary>Replaces the image's own camera.</summary>
    public Camera? Camera { get; init; }

    public Shape Shape { get; init; } = Shape.Default;

    public Interior Interior { get; init; } = Interior.Default;

    /// <summary>Only pixels that are not zero here are used.</summary>
    public EllipseImage? Mask { get; init; }

    /// <summary>Pixels that are not zero here are left out.</summary>
    public EllipseImage? ExcludeMask { get; init; }

    /// <summary>Discounts glints, dust and occlusion.</summary>
    public bool Robust { get; init; }

    /// <summary>The object is an open arc, such as a fillet or a drop's cap. Only a single fit takes it.</summary>
    public bool Arc { get; init; }

    /// <summary>A pixel's width over its height on the object, so that a circle means a circle there.</summary>
    public double PixelAspect { get; init; } = 1;
}
