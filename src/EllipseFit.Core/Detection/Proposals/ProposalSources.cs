using EllipseFit.Detection.Robust;

namespace EllipseFit.Detection.Search;

/// <summary>The sources of proposals, in the order in which they run.</summary>
internal static class ProposalSources
{
    private static readonly IProposalSource[] All =
    [
        new BlobSource(),
        new WallSource(),
        new EdgeSource(),
    ];

    public static List<Blob> Run(SearchInput input) => Wanted(input, All.Aggregate(new List<Blob>(), (known, source) => source.Propose(input, known)));

    /// <summary>Those of about a wanted size, and the others that lie on their edges and so must be fitted with them.</summary>
    private static List<Blob> Wanted(SearchInput input, List<Blob> blobs)
    {
        if (input.Sizes == SizeRange.Any)
        {
            return blobs;
        }

        ProposalIndex wanted = new(input.Pyramid.Area, blobs.Where(blob => input.Sizes.MayHold(blob)));
        return blobs.FindAll(blob => input.Sizes.MayHold(blob) || Array.Exists(wanted.Near(blob), other => Touch(blob, other)));
    }

    private static bool Touch(Blob first, Blob second)
    {
        (Blob small, Blob large) = first.Outline.Area < second.Outline.Area ? (first, second) : (second, first);
        return Math.Abs(large.Outline.SignedDistance(small.Outline.X, small.Outline.Y)) < small.Outline.SemiMajorAxis + 3 * (small.Edge.Width + large.Edge.Width) + 2;
    }

    private sealed class BlobSource : IProposalSource
    {
        public List<Blob> Propose(SearchInput input, List<Blob> known)
        {
            List<Blob> blobs = BlobSearch.Run(input.Pyramid, input.Seeds, input.Setup.Sign, input.Workers);
            return input.Setup.Robust ? Glare.LookBehind(input.Observation, input.Pyramid.Area, blobs, input.Cancellation) : blobs;
        }
    }

    private sealed class WallSource : IProposalSource
    {
        public List<Blob> Propose(SearchInput input, List<Blob> known) =>
            WallSearch.For(input)?.Among(known, input.SolidAmong(known), input.Seeds, input.Workers) ?? known;
    }
}
