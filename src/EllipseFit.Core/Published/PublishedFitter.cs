using EllipseFit.Baselines;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Optics;
using EllipseFit.Sensing;
using MathNet.Numerics.Statistics;

namespace EllipseFit.Published;

/// <summary>The estimator of Chojnacki and Szpak (2019) as printed, for reproducing the paper. It takes the region to hold one ellipse.</summary>
internal static class PublishedFitter
{
    /// <summary>Each of some thousand evaluations visits every pixel.</summary>
    internal const int MaximumPixels = 1024 * 1024;

    // In pixels: the paper's 0.5% of 64 pixels, 1% of 32 and 2% of 16.
    private const double StartBlur = 0.3;

    /// <summary>The fit in pixels.</summary>
    /// <exception cref="ArgumentException">The options do not suit the image, or ask for what the paper does not have.</exception>
    public static FitResult Fit(EllipseImage image, FitOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        image = image.ToFit();
        options ??= new FitOptions();
        Check(options);
        PixelRegion region = options.RegionIn(image);
        if (region.Count > MaximumPixels)
        {
            throw new ArgumentException(
                $"The published model fits at most {MaximumPixels} pixels, not {region.Width}×{region.Height}. Give a region around the ellipse.");
        }

        return new FitResult(Fit(image, region, options, cancellation), new FitOrigin(image, region));
    }

    /// <summary>Refuses the options that the paper does not have.</summary>
    internal static void Check(FitOptions options)
    {
        string? refused = options switch
        {
            { Mask: not null } or { ExcludeMask: not null } => "masks",
            { MinimumDiameter: not null } or { MaximumDiameter: not null } => "limits on the diameter",
            { Robust: true } => "robust fitting",
            { Arc: true } => "open arcs",
            _ when options.Shape != Shape.Default => $"the shape {options.Shape.Name}",
            _ when options.Interior != Interior.Default && options.Interior != Interior.Flat => $"the interior {options.Interior.Name}",
            _ => null,
        };
        if (refused is not null)
        {
            throw new ArgumentException($"The published model does not support {refused}. Use the exact model.");
        }
    }

    private static Estimate Fit(EllipseImage image, PixelRegion region, FitOptions options, CancellationToken cancellation)
    {
        double[] pixels = image.CopyPixels(region);
        double[] values = Array.FindAll(pixels, double.IsFinite);
        if (values.Length < 16 || values.Min() == values.Max())
        {
            return Estimate.Nothing;
        }

        Outline start = options.InitialEllipse is { } given ? Outline.From(given) : DirectPointFit.Fit(image, region, cancellation);
        (double[] inside, double[] outside) = Split(pixels, region, start);
        if (inside.Length == 0 || outside.Length == 0)
        {
            // The paper does not say what to do where the direct fit fails.
            start = Outline.Circle(
                region.X + (region.Width - 1) / 2.0, region.Y + (region.Height - 1) / 2.0, Math.Max(1, Math.Min(region.Width, region.Height) / 4.0));
            (inside, outside) = Split(pixels, region, start);
        }

        bool isBright = options.Polarity == Polarity.Auto ? !(inside.Mean() < outside.Mean()) : options.Polarity == Polarity.Bright;
        double? foreground = options.Foreground ?? (options.FitLevels ? null : image.Foreground);
        double? background = options.Background ?? (options.FitLevels ? null : image.Background);
        Camera? camera = options.Camera is { DescribesSensor: true } ? options.Camera : image.Camera;
        PhotonScale scale = PhotonScale.Choose(values, camera);
        PublishedSetup setup = new(
            region,
            scale,
            scale.ToPhotons(foreground ?? (isBright ? values.Max() : values.Min())),
            scale.ToPhotons(background ?? (outside.Length > 0 ? outside : values).Median()),
            options.Blur)
        {
            IsForegroundGuessed = foreground is null,
            IsBackgroundGuessed = background is null,
        };
        setup = setup with
        {
            IsClipped = (isBright ? foreground : background) is null
                ? IsPlateau(isBright ? inside : outside, GreyLimits.Survey(new(pixels), 0, region.Width, region.Width, region.Height), image)
                : Math.Max(setup.Foreground, setup.Background) > scale.Saturation + 2 * scale.HalfWidth + 1,
        };

        Estimate estimate = PublishedEstimator.Estimate(Array.ConvertAll(pixels, scale.ToCount), setup, start.ToEllipse(), StartBlur, cancellation);

        // The paper's camera is linear, so a curve is never undone here.
        bool isNonLinear = camera?.Curve is { } curve ? !curve.IsLinear : image.Storage.IsNonLinear;
        return isNonLinear && estimate.Model is not null ? estimate with { Flags = estimate.Flags | FitFlags.NonLinear } : estimate;
    }

    /// <summary>Whether much of the bright side has one top value, where noise or the file's range says that it should not.</summary>
    private static bool IsPlateau(double[] bright, GreyLimits limits, EllipseImage image) =>
        bright.Count(value => value == limits.Highest) >= Math.Max(4, bright.Length / 8)
        && (limits.Highest >= image.Storage.Highest || limits is { PilesHigh: true, IsNoisy: true });

    private static (double[] Inside, double[] Outside) Split(double[] pixels, PixelRegion region, Outline outline)
    {
        ILookup<bool, double> sides = Enumerable.Range(0, pixels.Length).Where(i => double.IsFinite(pixels[i]))
            .ToLookup(i => outline.RelativeRadius(region.X + i % region.Width, region.Y + i / region.Width) < 1, i => pixels[i]);
        return ([.. sides[true]], [.. sides[false]]);
    }
}
