using EllipseFit.Detection.Robust;

namespace EllipseFit.Detection.Search;

/// <summary>The sources of proposals, in the order in which they run.</summary>
internal static class ProposalSources
{
    private static readonly IProposalSource[] All =
    [
        new BlobSource(),
        new WallSource(),
    ];

    public static List<Blob> Run(SearchInput input) => All.Aggregate(new List<Blob>(), (known, source) => source.Propose(input, known));

    private sealed class BlobSource : IProposalSource
    {
        public List<Blob> Propose(SearchInput input, List<Blob> known)
        {
            List<Blob> blobs = BlobSearch.Run(input.Pyramid, input.Seeds, input.Setup.Sign, input.Cancellation);
            return input.Setup.Robust ? Glare.LookBehind(input.Observation, input.Pyramid.Area, blobs, input.Cancellation) : blobs;
        }
    }

    private sealed class WallSource : IProposalSource
    {
        public List<Blob> Propose(SearchInput input, List<Blob> known) => WallSearch.For(input)?.Among(known, input.Seeds, input.Cancellation) ?? known;
    }
}
