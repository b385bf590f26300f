using System.Runtime.CompilerServices;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Search;

/// <summary>Some proposals, and which of them lie near another.</summary>
internal sealed class ProposalIndex
{
    private readonly OutlineIndex index;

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
    [MethodImpl(Lanes.Warm)]
    public Blob[] Near(Blob blob)
    {
        Span<int> items = index.Near(Reach(blob));
        int count = 0;
        foreach (int item in items)
        {
            items[count] = item;
            count += ReferenceEquals(All[item], blob) ? 0 : 1;
        }

        items[..count].Sort();
        Blob[] others = count == 0 ? [] : new Blob[count];
        for (int i = 0; i < count; i++)
        {
            others[i] = All[items[i]];
        }

        return others;
    }

    private static PixelRegion Reach(Blob blob) => blob.Outline.Bounds(2 * blob.Edge.Width + blob.Wall + 1);
}
