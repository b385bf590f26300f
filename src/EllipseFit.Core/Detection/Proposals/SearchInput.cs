using EllipseFit.Estimation;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>What every source of proposals works from. It lives in the thread's arena.</summary>
internal sealed record SearchInput(Observation Observation, Pyramid Pyramid, List<Seed> Seeds, SizeRange Sizes, Workers Workers)
{
    private (ClearObjects? Objects, SolidObjects? Solid, Blob[] Blobs) clear;

    public FitSetup Setup => Observation.Setup;

    public CancellationToken Cancellation => Workers.Cancellation;

    /// <summary>
    /// The contrast below which a thing that no fit vouches for cannot be told from a photograph's noise, which has been smoothed into
    /// blotches and leaves no measure but its range. A robust search may be for something fainter.
    /// </summary>
    public double Blotches => Pyramid.IsPhotograph && !Setup.Robust ? 0.1 : 0;

    /// <summary>The clear objects among some blobs. Most steps of a search leave the blobs as they were, and share them.</summary>
    public ClearObjects ClearAmong(List<Blob> blobs)
    {
        if (clear.Objects is null || !clear.Blobs.SequenceEqual<Blob>(blobs, ReferenceEqualityComparer.Instance))
        {
            clear = (new(this, blobs), null, [.. blobs]);
        }

        return clear.Objects;
    }

    public SolidObjects SolidAmong(List<Blob> blobs)
    {
        ClearObjects objects = ClearAmong(blobs);
        return clear.Solid ??= new(this, objects);
    }
}
