using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Sensing;

namespace EllipseFit.Detection;

/// <summary>Measures one object through a series of frames, which must come in order: each starts from the one before.</summary>
internal sealed class EllipseFollower
{
    // An object whose size has changed by more than this factor since it was last seen is another one.
    private const double MostGrowth = 2;

    // Each channel of a hyperstack shows its own thing.
    private readonly Dictionary<int, Estimate> lastSeen = [];
    private (string? Source, int Frame, int Width, int Height) before;
    private bool isInStack;

    /// <param name="options">Their start, if any, is that of the first frame.</param>
    /// <param name="threads">For the search after a loss.</param>
    public FitResult Next(EllipseImage image, FitOptions options, int threads, CancellationToken cancellation)
    {
        // Single images continue each other, but a stack is a series of its own.
        bool isSameFile = image.Source is not null && image.Source == before.Source && image.Frame > before.Frame;
        if ((isInStack && !isSameFile) || (image.Width, image.Height) != (before.Width, before.Height))
        {
            lastSeen.Clear();
        }

        (before, isInStack) = ((image.Source, image.Frame, image.Width, image.Height), isSameFile);
        int channel = image.Channel ?? 0;
        FitResult fit = lastSeen.TryGetValue(channel, out Estimate? last) ? Follow(image, options, last, threads, cancellation) : EllipseFitter.Fit(image, options, cancellation);
        if (fit.HasCenter)
        {
            lastSeen[channel] = fit.Estimate with { Model = null };
        }

        return fit;
    }

    private static FitResult Follow(EllipseImage image, FitOptions options, Estimate last, int threads, CancellationToken cancellation)
    {
        Outline start = AsSeen(last);
        bool IsAlike(FitResult fit) => fit.HasCenter && (fit.Foreground > fit.Background) == (last.Foreground.Value > last.Background.Value)
            && Math.Abs(Math.Log(AsSeen(fit.Estimate).Radius / start.Radius)) < Math.Log(MostGrowth);
        FitResult? near = start.Bounds(1).Intersect(Padding.Trim(image.ToFit(), options.RegionIn(image))).IsEmpty
            ? null
            : EllipseFitter.Fit(image, options with { InitialEllipse = start.ToEllipse() }, cancellation);
        if (near is not null && IsAlike(near))
        {
            return near;
        }

        Estimate found = EllipseFinder.Find(image, options with { InitialEllipse = null }, new() { Threads = threads }, cancellation).Where(IsAlike)
            .MinBy(fit => AsSeen(fit.Estimate).DistanceTo(start))?.Estimate ?? (near is { HasCenter: false } ? near.Estimate : Estimate.Nothing);
        return new(found with { ParentId = null }, new FitOrigin(image.ToFit(), options.RegionIn(image)) { Options = options });
    }

    /// <summary>The size of a point means nothing, so it goes by its light, which the blur spreads.</summary>
    private static Outline AsSeen(Estimate fit) =>
        !fit.HasSize && 4 * fit.Blur.Value * fit.Blur.Value is > 0 and double spread ? fit.Outline.AddToSquare(spread, 0, spread) : fit.Outline;
}
