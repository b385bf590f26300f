namespace EllipseFit.Detection.Search;

/// <summary>One way of seeing objects in a frame. To add one, list it in <see cref="ProposalSources"/>.</summary>
internal interface IProposalSource
{
    /// <summary>The proposals so far with this source's own added, each in the place of those that it explains better.</summary>
    /// <param name="known">From the earlier sources. Where they explain the frame, a source should return them at once.</param>
    List<Blob> Propose(SearchInput input, List<Blob> known);
}
