using EllipseFit.Optics;

namespace EllipseFit.Detection.Search;

/// <summary>
/// Clear blobs with others close around them, as on a hexagonal board. The ground between those now and then passes for a wall, so
/// they are cells only if most are.
/// </summary>
internal sealed class SolidObjects
{
    private const int SampleSize = 16;

    private readonly ProposalIndex index;
    private readonly HashSet<Blob> all;

    public SolidObjects(SearchInput input, ClearObjects clear)
    {
        WallSearch? walls = input.Setup.Interior == Interior.Default ? WallSearch.For(input) : null;
        List<Blob> packed = walls is null ? [] : clear.Packed(input.Workers);
        Blob[] sample = [.. packed.Where((_, i) => i % (1 + packed.Count / SampleSize) == 0)];
        index = new(input.Pyramid.Area, 2 * sample.Count(blob => walls!.Near(blob.Outline, blob.Edge.Width) is not null) > sample.Length ? [] : packed);
        all = new(index.All, ReferenceEqualityComparer.Instance);
    }

    public bool Contains(Blob blob) => all.Contains(blob);

    /// <summary>Whether a ring is only the ground around one of them.</summary>
    public bool Explain(Blob ring) => ring.Wall > 0 && Array.Exists(index.Near(ring), blob => ring.Sign != blob.Sign && WallSearch.Explains(ring, blob));
}
