using EllipseFit.Geometry;

namespace EllipseFit.Detection.Search;

/// <summary>Some proposals, and which of them lie near another.</summary>
internal sealed class ProposalIndex
{
    private readonly OutlineIndex index;
    private readonly List<int> near = [];

    public ProposalIndex(PixelRegion area, IEnumerable<Blob> blobs)
    {
        index = new(area);
        foreach (Blob blob in blobs)
        {
            Add(blob);
        }
    }

    public List<Blob> All { get; } = [];

    public void Add(Blob blob)
    {
        All.Add(blob);
        index.Add(Reach(blob));
    }

    /// <summary>The others whose light may meet its own.</summary>
    public Blob[] Near(Blob blob) => [.. index.Near(Reach(blob), near).Order().Select(item => All[item]).Where(other => !ReferenceEquals(other, blob))];

    private static PixelRegion Reach(Blob blob) => blob.Outline.Bounds(2 * blob.Edge.Width + blob.Wall + 1);
}
