using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection;

/// <summary>Part of a frame, with the proposals that the selector kept. It lives in the thread's arena.</summary>
internal sealed class SearchedFrame
{
    /// <param name="loan">May end once the proposals are made.</param>
    public SearchedFrame(Observation observation, PixelRegion area, SizeRange sizes, CancellationToken cancellation, int threads = 1, Loan? loan = null)
    {
        Workers workers = new(threads, cancellation);
        Pyramid pyramid = new(Arena.Current, observation, area, workers, loan);
        List<Seed> seeds = Seeds.Find(pyramid, observation.Setup.Sign, workers, mayBeFaint: observation.Setup.Robust);

        // A robust search needs the glints too.
        seeds.RemoveAll(seed => !observation.Setup.Robust && !sizes.MayHold(seed));
        Input = new(observation, pyramid, seeds, sizes, workers);
        Blobs = ProposalSources.Run(Input);
    }

    public SearchInput Input { get; }

    /// <summary>Those of a wanted size, and their neighbours.</summary>
    public List<Blob> Blobs { get; }

    public IEnumerable<Blob> Wanted => Blobs.Where(blob => Input.Sizes.MayHold(blob));
}
