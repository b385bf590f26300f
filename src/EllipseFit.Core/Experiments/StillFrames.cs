using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Sensing;

namespace EllipseFit.Experiments;

/// <summary>Repeated frames of a still ellipse, cut to a region. The mean of their full-resolution fits stands in for the truth.</summary>
internal sealed class StillFrames
{
    /// <summary>The regions of all frames are held in memory.</summary>
    internal const long MaximumPixels = 100_000_000;

    private readonly List<EllipseImage> frames = [];
    private readonly List<Estimate> usable = [];
    private (int Width, int Height) size;

    public IReadOnlyList<EllipseImage> Frames => frames;

    public int UsableCount => usable.Count;

    /// <summary>The part of each frame that is kept.</summary>
    public PixelRegion Region { get; private set; }

    /// <summary>In the frames' own pixels.</summary>
    public Outline Reference => new(Mean(fit => fit.X), Mean(fit => fit.Y), Mean(fit => fit.Sxx), Mean(fit => fit.Sxy), Mean(fit => fit.Syy));

    /// <summary>The RMS distance of the fits from their mean in pixels, where it is too large for noise; otherwise null.</summary>
    public double? Movement
    {
        get
        {
            Outline mean = Reference;
            double squared = Mean(fit => Math.Pow(fit.X - mean.X, 2) + Math.Pow(fit.Y - mean.Y, 2) + Math.Pow(fit.Radius - mean.Radius, 2));
            double expected = usable.Average(fit => Enumerable.Range(0, Outline.Size).Sum(i => fit.Covariance[i * (Outline.Size + 1)]));
            return squared > 0.01 + 9 * expected ? Math.Sqrt(squared) : null;
        }
    }

    /// <summary>A fit that can stand in for the truth.</summary>
    public static FitResult Fit(EllipseImage frame, PixelRegion? region, CancellationToken cancellation) =>
        EllipseFitter.Fit(AsLinear(frame), new() { Region = region }, cancellation);

    /// <summary>Returns the number of frames, or throws an <see cref="ArgumentException"/> for one that does not go with the others.</summary>
    public int Add(EllipseImage frame, FitResult fit)
    {
        frame = AsLinear(frame);
        if (frames.Count == 0)
        {
            (size, Region) = ((frame.Width, frame.Height), fit.Origin.View);
        }

        if ((frame.Width, frame.Height) != size)
        {
            throw new ArgumentException($"The frames must be of one size, but the first is {size.Width}×{size.Height}, and this is not: {frame}.");
        }

        if ((frames.Count + 1L) * Region.Count > MaximumPixels)
        {
            throw new ArgumentException($"The frames may hold {MaximumPixels} pixels between them. Give a smaller region or fewer frames.");
        }

        frames.Add(new EllipseImage(frame.Crop(Region), Region.Width, Region.Height)
        {
            Source = frame.Source,
            Frame = frame.Frame,
            Channel = frame.Channel,
            Storage = frame.Storage,
        });
        if (fit.IsUsable)
        {
            usable.Add(fit.Estimate);
        }

        return frames.Count;
    }

    /// <summary>The paper bins stored values and takes them as light, so no estimator may undo a curve.</summary>
    private static EllipseImage AsLinear(EllipseImage frame)
    {
        frame = frame.ToFit();
        return frame with { Storage = frame.Storage.WithTone(null, isConsumer: false) };
    }

    private double Mean(Func<Outline, double> value) => usable.Average(fit => value(fit.Outline));
}
